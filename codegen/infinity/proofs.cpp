// The formulas at infinity are proved in a chain. The limits are geometry, in any gauge. From that
// geometry the cone's formulas give the strain and news of the inertial frame, and the cut's give
// its curvature.

#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/infinity/far_zone.hpp"
#include "nullcone/codegen/infinity/null_frame.hpp"
#include "nullcone/codegen/pipeline/backends.hpp"
#include "nullcone/codegen/proofs/attempts.hpp"

namespace nullcone::codegen {

namespace {

using dsl::InfinityFormula;
using Values = std::map<std::string, ex>;
using WeylScalars = std::array<ex, 5>;

constexpr Dependence on_infinity{.radius = false};

std::string psi(int k) {
  return fmt::format("Psi{}", k);
}

const InfinityFormula* find(const std::vector<InfinityFormula>& formulas, const std::string& name) {
  const auto found = std::ranges::find(formulas, name, &InfinityFormula::name);
  return found == formulas.end() ? nullptr : &*found;
}

ex value_with(const dsl::Expr& expr, const Values& values, const Derivation& derive) {
  Translator translate(derive);
  for (const auto& [name, value] : values) {
    translate.bind(name, value);
  }
  return translate(expr);
}

/// Derivatives along a surface T = `time`, by ones that hold another time fixed. `rate` is dT/du.
Derivation along_cuts(const Calculus& calculus, const ex& time, const ex& rate) {
  return [&calculus, time, rate](Derivative derivative, const ex& e) {
    const ex in_time = calculus.derive(Derivative::du, e) / rate;
    return derivative == Derivative::du
               ? in_time
               : calculus.derive(derivative, e) - calculus.derive(derivative, time) * in_time;
  };
}

/// The scalars in the tetrad of the cut T = constant + delay. Its m is m + b n, where b makes it
/// tangent, and so its spinor is o + b iota. Psi_k is the Weyl spinor on 4 - k of o and k of iota.
WeylScalars tilted(const WeylScalars& level, const ex& eth_delay) {
  const ex m_of_delay = -eth_delay / GiNaC::sqrt(ex(2));
  const ex b = m_of_delay / GiNaC::sqrt(ex(2));
  WeylScalars scalars;
  for (int k = 0; k <= 4; ++k) {
    for (int j = 0; j <= 4 - k; ++j) {
      scalars[k] += GiNaC::binomial(4 - k, j) * GiNaC::pow(b, j) * level[k + j];
    }
  }
  return scalars;
}

class InfinityProver {
 public:
  explicit InfinityProver(const dsl::Equations& equations)
      : spec_(equations.infinity), spacetime_(equations), system_(equations, {}) {}

  std::vector<Proof> prove() {
    attempt("generators", "the generators are null, and their angles conformal", spec_.velocity,
            [&] { return generators(); });
    for (const std::string& name : NullFrame::limit_names()) {
      const InfinityFormula& limit = *find(spec_.limits, name);
      attempt(name, fmt::format("the limit {} is that of the metric, in any gauge", name), limit,
              [&] { return geometric(limit); });
    }
    attempt("strain", "Strain is the inertial frame's, and News its rate, in any gauge",
            waveform("News"), [&] { return strain_and_news(); });
    for (const int k : {4, 3}) {
      attempt(psi(k), psi(k) + " is the curvature of the expanded metric", waveform(psi(k)),
              [&] { return radiative_curvature(k); });
    }
    for (const int k : {2, 1, 0}) {
      attempt(psi(k), psi(k) + " is the cone's curvature, turned to the inertial tetrad",
              waveform(psi(k)), [&] { return levelled_curvature(k); });
    }
    for (const InfinityFormula& balance : spec_.balances) {
      attempt("balance-" + balance.name,
              fmt::format("the law for {} keeps its form under supertranslations", balance.name),
              balance, [&] { return covariance(balance); });
    }
    attempt("flux", "the flux is the loss of Bondi mass", spec_.flux, [&] { return mass_loss(); });
    return proofs_;
  }

 private:
  void attempt(std::string name, const std::string& statement, const InfinityFormula& formula,
               const std::function<std::string()>& fault) {
    std::ranges::replace(name, 'P', 'p');
    std::ranges::replace(name, 'S', 's');
    const Proof claim{"infinity-" + kebab(name), statement, formula.where.label()};
    proofs_.push_back(attempts_.run(claim, spacetime_.algebra(), fault));
  }

  std::string unless_equal(const ex& stated, const ex& right, const std::string& what) {
    return unless_zero(spacetime_.algebra(), stated - right, what + " is off by ");
  }

  const InfinityFormula& waveform(const std::string& name) const {
    return *find(spec_.waveforms, name);
  }

  std::string generators() {
    const ex velocity = spacetime_.value(spec_.velocity.value);
    const Vector generator{1, 0, conj(velocity) / 2, velocity / 2};
    const Vector dyad{0, 0, 1, spacetime_.value(spec_.squeeze.value)};
    const Tensor& metric = spacetime_.geometry().metric();
    const std::string fault = unless_equal(contract(metric, generator, {0, 0, 1, 0}), 0,
                                           "the generator's product with q");
    return !fault.empty() ? fault
                          : unless_equal(contract(metric, dyad, dyad), 0, "the dyad's square");
  }

  std::string geometric(const InfinityFormula& limit) {
    const NullFrame frame(spacetime_.geometry(), spacetime_.calculus().radial());
    return unless_equal(spacetime_.eliminated(spacetime_.value(limit.value)),
                        frame.limit(limit.name), limit.name);
  }

  /// The cone's formulas, from its limits.
  Values on_cone(const Values& limits, const Calculus& calculus) const {
    Values values;
    for (const InfinityFormula& formula : spec_.on_cone) {
      values[formula.name] = value_with(formula.value, limits, calculus.derivation());
    }
    return values;
  }

  /// In a gauge whose radius is omega times the inertial one. Areas fix its jacobian.
  static Values optical_limits(FarZone& zone, const ex& omega, const ex& delay) {
    const NullFrame frame(zone.geometry(), zone.r(), omega);
    Values limits{{dsl::jacobian_name, GiNaC::pow(omega, -2)}, {dsl::delay_name, delay}};
    for (const char* name : {"lapse", "shear", "news_shear"}) {
      limits[name] = zone.at_infinity(frame.limit(name));
    }
    return limits;
  }

  FarZone& inertial_zone() {
    if (!inertial_) {
      inertial_.emplace(spacetime_, system_, Clock::inertial);
    }
    return *inertial_;
  }

  ex inertial_strain() {
    const FarZone& zone = inertial_zone();
    const int conj_q = index(dsl::Direction::qb);
    return zone.at_infinity(zone.geometry().metric()[conj_q][conj_q] / (2 * zone.r()));
  }

  std::string strain_and_news() {
    const Calculus& inertial = inertial_zone().calculus();
    const Values plain = on_cone(optical_limits(inertial_zone(), 1, 0), inertial);
    std::string fault =
        unless_equal(value_with(waveform("Strain").value, plain, inertial.derivation()),
                     inertial_strain(), "in an inertial frame, Strain");

    FarZone zone(spacetime_, system_, Clock::arbitrary);
    Calculus& calculus = zone.calculus();
    const ex omega = GiNaC::exp(calculus.declare("log(omega)", {}, on_infinity));
    const ex delay = calculus.declare("delay[]", {}, on_infinity);
    const ex rate = zone.at_infinity(NullFrame(zone.geometry(), zone.r()).lapse());
    const Values limits = optical_limits(zone, omega, delay);
    if (fault.empty()) {
      fault = unless_equal(value_with(spec_.clock.value, limits, calculus.derivation()), rate - 1,
                           "the clock");
    }
    const Values cone = on_cone(limits, calculus);
    const Derivation derive = along_cuts(calculus, delay, rate);
    const ex difference =
        value_with(waveform("News").value, cone, derive) -
        derive(Derivative::du, value_with(waveform("Strain").value, cone, derive));
    return !fault.empty() ? fault
                          : unless_equal(with_clock(difference, calculus, delay, rate - 1), 0,
                                         "as the rate of Strain, News");
  }

  /// With `rate` in place of du(delay).
  static ex with_clock(const ex& e, Calculus& calculus, const ex& delay, const ex& rate) {
    const std::string rate_name = "rate[]";
    calculus.declare(rate_name, {}, on_infinity);
    const ex renamed = substitute(e, [&](const ex& symbol) -> std::optional<ex> {
      std::optional<Jet> jet = calculus.jet(symbol);
      if (!jet || jet->field != name_of(delay) || jet->du == 0) {
        return std::nullopt;
      }
      jet->field = rate_name;
      --jet->du;
      return calculus.symbol(*jet);
    });
    return calculus.replace_fields(renamed, {{rate_name, rate}}, calculus.derivation());
  }

  std::string radiative_curvature(int k) {
    FarZone& zone = inertial_zone();
    const Derivation derive = zone.calculus().derivation();
    const Values known{{"Strain", inertial_strain()},
                       {"News", derive(Derivative::du, inertial_strain())}};
    return unless_equal(value_with(waveform(psi(k)).value, known, derive),
                        zone.at_infinity(NullFrame(zone.geometry(), zone.r()).curvature(k)),
                        psi(k));
  }

  static WeylScalars any_scalars(Calculus& calculus) {
    WeylScalars scalars;
    for (int k = 0; k <= 4; ++k) {
      scalars[k] = calculus.declare(psi(k), {dsl::Spin{2 - k}, false}, on_infinity);
    }
    return scalars;
  }

  // The gauge's l is the inertial one over omega, and its radius is omega times as large.
  std::string levelled_curvature(int k) {
    Calculus calculus;
    const WeylScalars level = any_scalars(calculus);
    const ex omega = GiNaC::exp(calculus.declare("log(omega)", {}, on_infinity));
    const ex delay = calculus.declare(dsl::delay_name, {}, on_infinity);
    const WeylScalars seen = tilted(level, calculus.derive(Derivative::eth, delay));
    Values limits{{dsl::jacobian_name, GiNaC::pow(omega, -2)}};
    for (int j = 0; j <= 2; ++j) {
      limits[fmt::format("curvature{}", j)] =
          GiNaC::pow(omega, 5 - j) * GiNaC::pow(omega, j - 2) * seen[j];
    }
    Values known = on_cone(limits, calculus);
    known.insert({{psi(3), level[3]}, {psi(4), level[4]}});
    return unless_equal(value_with(waveform(psi(k)).value, known, calculus.derivation()), level[k],
                        psi(k));
  }

  /// Any strain and any three scalars, with the two that follow from the news.
  Values any_waveforms(Calculus& calculus) const {
    const WeylScalars scalars = any_scalars(calculus);
    const ex strain = calculus.declare("Strain", {dsl::Spin{-2}, false}, on_infinity);
    Values values{{"Strain", strain}, {"News", calculus.derive(Derivative::du, strain)}};
    for (int k = 0; k <= 4; ++k) {
      values[psi(k)] =
          k <= 2 ? scalars[k] : value_with(waveform(psi(k)).value, values, calculus.derivation());
    }
    return values;
  }

  /// With du of Psi0, Psi1 and Psi2 taken from their laws.
  ex by_the_laws(const ex& e, const Values& waveforms, const Calculus& calculus) const {
    GiNaC::exmap rates;
    for (int k = 0; k <= 2; ++k) {
      if (const InfinityFormula* law = find(spec_.balances, psi(k))) {
        const ex rate = calculus.derive(Derivative::du, waveforms.at(psi(k)));
        rates[rate] = rate - value_with(law->value, waveforms, calculus.derivation());
      }
    }
    return substitute(e, rates);
  }

  std::string covariance(const InfinityFormula& balance) {
    Calculus calculus;
    const Values level = any_waveforms(calculus);
    const ex delay = calculus.declare(dsl::delay_name, {}, {.time = false, .radius = false});
    const ex tilt = calculus.derive(Derivative::eth, delay);
    const WeylScalars scalars = tilted(
        {level.at("Psi0"), level.at("Psi1"), level.at("Psi2"), level.at("Psi3"), level.at("Psi4")},
        tilt);
    Values moved = level;
    moved["Strain"] -= conj(calculus.derive(Derivative::eth, tilt));
    for (int k = 0; k <= 4; ++k) {
      moved[psi(k)] = scalars[k];
    }
    const ex residual = value_with(balance.value, moved, along_cuts(calculus, -delay, 1));
    return unless_equal(by_the_laws(residual, level, calculus), 0, "on a tilted cut, the law");
  }

  // The mass is the mean of -Psi2 - conj(Strain) News / 4, and that of eth(Psi3) is zero.
  std::string mass_loss() {
    Calculus calculus;
    const Values w = any_waveforms(calculus);
    const ex loss =
        calculus.derive(Derivative::du, w.at("Psi2") + conj(w.at("Strain")) * w.at("News") / 4) +
        calculus.derive(Derivative::eth, w.at("Psi3")) / 2;
    return unless_equal(value_with(spec_.flux.value, w, calculus.derivation()),
                        by_the_laws(loss, w, calculus) / (4 * GiNaC::Pi), "the flux");
  }

  const dsl::Infinity& spec_;
  Spacetime spacetime_;
  CompactSystem system_;
  std::optional<FarZone> inertial_;
  Attempts attempts_;
  std::vector<Proof> proofs_;
};

/// What the proofs need and the spec lacks, if anything.
std::string missing_part(const dsl::Equations& equations) {
  if (equations.claims.metric.empty()) {
    return "a metric";
  }
  for (const std::string& name : NullFrame::limit_names()) {
    if (find(equations.infinity.limits, name) == nullptr) {
      return "a limit called " + name;
    }
  }
  for (const char* name : {"Strain", "News", "Psi0", "Psi1", "Psi2", "Psi3", "Psi4"}) {
    if (find(equations.infinity.waveforms, name) == nullptr) {
      return fmt::format("a waveform called {}", name);
    }
  }
  return {};
}

}  // namespace

std::vector<Proof> prove_infinity(const dsl::Equations& equations) {
  if (!equations.infinity.stated()) {
    return {};
  }
  if (const std::string missing = missing_part(equations); !missing.empty()) {
    return {{"infinity", "the formulas at infinity give the inertial waveform",
             equations.infinity.waveforms.front().where.label(), Verdict::unproved,
             "the proofs need " + missing}};
  }
  return InfinityProver(equations).prove();
}

}  // namespace nullcone::codegen
