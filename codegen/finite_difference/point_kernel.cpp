#include "nullcone/codegen/finite_difference/point_kernel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/algebra/bounds.hpp"
#include "nullcone/codegen/arithmetic/regroup.hpp"

namespace nullcone::codegen {

namespace {

/// GiNaC can take without end to simplify a longer one, and merging only saves time.
constexpr std::size_t longest_proportion = 200;

int reach_of(const AngularWeights& weights) {
  int reach = 1;
  for (const auto& [offset, weight] : weights) {
    reach = std::max(reach, std::abs(offset));
  }
  return reach;
}

bool is_known(const CellSample& sample) {
  return sample.level != Level::unknown;
}

class KernelBuilder {
 public:
  KernelBuilder(const DiscreteSystem& system, const DiscreteFormula& formula, bool evolved)
      : system_(system),
        chain_(system.chain_rule()),
        formula_(formula),
        evolved_(evolved),
        angular_(system.scheme()),
        definitions_(chain_.definitions()) {
    add_field_inputs();
    merge_inputs();
    split_off_old_cones();
    add_radius_inputs();
    choose_weighted_inputs();
    define_operands();
  }

  /// The residual is a z + b conj(z) + c in the unknown z.
  ex solution(bool real) {
    ex a = 0;
    ex b = 0;
    for (const Operand& operand : formula_.operands) {
      if (formula_.inputs[operand.input].implicit) {
        const ex weight = unknown_weight(operand.input);
        a += weight * chain_.coefficient(formula_.value, operand.symbol);
        b += real ? 0 : weight * chain_.coefficient(formula_.value, conj(operand.symbol));
      }
    }
    a = named("unknown factor", a, looks_zero(chain_.expanded(a - conj(a))));
    const ex c = named("known part", formula_.value - forcing_symbol(real), real);
    if (b.is_zero()) {
      return -c / a;
    }
    b = named("conjugate factor", b, false);
    return (b * conj(c) - conj(a) * c) / (a * conj(a) - b * conj(b));
  }

  PointKernel finish(const Output& output) {
    Formulas formulas{{output}, definitions_, block_scalars(chain_)};
    const std::vector<Definition>& angular = angular_.definitions();
    formulas.definitions.insert(formulas.definitions.end(), angular.begin(), angular.end());
    for (std::size_t input = 0; input < kernel_.inputs.size(); ++input) {
      formulas.uniform.push_back(unknown_weight(input));
      formulas.uniform.push_back(input_weight(input));
    }
    kernel_.program = regroup(lower(formulas));
    for (const ex& symbol : kernel_.program.inputs) {
      if (const std::optional<PlanePoint> point = angular_.point_of(symbol)) {
        kernel_.points[symbol] = *point;
      }
    }
    return kernel_;
  }

 private:
  ex named(const std::string& name, const ex& value, bool real) {
    definitions_.push_back({make_symbol(name, real), value});
    return definitions_.back().symbol;
  }

  KernelInput& add_input(const std::string& name, const std::string& field) {
    kernel_.inputs.push_back({name, {field}, chain_.calculus().type({field})});
    return kernel_.inputs.back();
  }

  void add_use(const ex& symbol, const Jet& jet, std::size_t input) {
    uses_.push_back({symbol, jet, input});
    int& reach = kernel_.inputs[input].reach;
    for (int order = 1; order <= jet.eth + jet.ethb; ++order) {
      reach = std::max(reach, reach_of(angular_weights(system_.scheme(), order)));
    }
  }

  void add_field_inputs() {
    for (std::size_t index = 0; index < formula_.inputs.size(); ++index) {
      const auto& [field, derivative, implicit] = formula_.inputs[index];
      KernelInput& input =
          add_input(to_string(derivative, field) + (implicit ? " known" : ""), field);
      for (const Cell& cell : formula_.cells.all) {
        input.samples.push_back(cell.stencils[index].samples);
        input.stencils.push_back(cell.stencils[index].stencil);
      }
    }
    for (const Operand& operand : formula_.operands) {
      add_use(operand.symbol, operand.jet, operand.input);
    }
  }

  /// The residual's derivative by eth^a ethb^b of an input, and by its conjugate.
  std::array<ex, 2> coefficients(std::size_t input, const Jet& angular) const {
    for (const auto& [symbol, jet, used] : uses_) {
      if (used == input && jet.eth == angular.eth && jet.ethb == angular.ethb) {
        return {chain_.expanded(chain_.coefficient(formula_.value, symbol)),
                chain_.expanded(chain_.coefficient(formula_.value, conj(symbol)))};
      }
    }
    return {0, 0};
  }

  /// The function k of x and R, if there is one, such that the residual depends on the two inputs
  /// only through kept + k merged.
  std::optional<ex> proportion(std::size_t kept, std::size_t merged) const {
    // A proportion is the same wherever it is taken, and is simplest where the fields vanish.
    const auto flat = [&](const ex& e) {
      return substitute(e, [&](const ex& symbol) {
        const bool stays = symbol.is_equal(chain_.x()) || symbol.is_equal(chain_.radius());
        return stays ? std::nullopt : std::optional<ex>(0);
      });
    };
    const Jet& first = std::ranges::find(uses_, kept, &Operand::input)->jet;
    try {
      const ex ratio = flat(coefficients(merged, first)[0]) / flat(coefficients(kept, first)[0]);
      if (count_operations(ratio) > longest_proportion) {
        return std::nullopt;
      }
      const ex k = GiNaC::normal(ratio);
      const bool holds = std::ranges::all_of(uses_, [&](const Operand& use) {
        if (use.input != kept && use.input != merged) {
          return true;
        }
        const auto [of_kept, of_conjugate_kept] = coefficients(kept, use.jet);
        const auto [of_merged, of_conjugate_merged] = coefficients(merged, use.jet);
        return looks_zero(of_merged - k * of_kept) &&
               looks_zero(of_conjugate_merged - k * of_conjugate_kept);
      });
      // Only a polynomial is sure to have no pole on the grid.
      return holds && k.is_polynomial(chain_.x()) && k.is_equal(conj(k)) ? std::optional(k)
                                                                         : std::nullopt;
    } catch (const std::domain_error&) {
      return std::nullopt;
    }
  }

  /// Inputs that enter in a fixed proportion, as U and d(U, x) do in dr(r^2*eth(U)), are summed
  /// before the angular stencils, which are then applied once.
  void merge_inputs() {
    if (chain_.calculus().has_field(chain_.radius_name())) {
      return;
    }
    const std::vector<CellInput>& inputs = formula_.inputs;
    for (std::size_t merged = 0; merged < inputs.size(); ++merged) {
      for (std::size_t kept = 0; kept < merged && !kernel_.inputs[merged].merged; ++kept) {
        if (inputs[kept].field != inputs[merged].field || kernel_.inputs[kept].merged ||
            inputs[kept].derivative.u != inputs[merged].derivative.u ||
            inputs[kept].implicit != inputs[merged].implicit) {
          continue;
        }
        if (const std::optional<ex> k = proportion(kept, merged)) {
          merge(kernel_.inputs[kept], kernel_.inputs[merged], *k);
        }
      }
    }
  }

  /// The unknown's weights stay where they are, as the kernel solves for it input by input.
  void merge(KernelInput& kept, KernelInput& merged, const ex& factor) {
    kept.note += ", with a multiple of " + merged.name;
    merged.merged = true;
    merged.note = ", merged into " + kept.name;
    for (std::size_t cell = 0; cell < kept.samples.size(); ++cell) {
      for (CellSample sample : merged.samples[cell]) {
        if (is_known(sample)) {
          sample.factor = factor;
          kept.samples[cell].push_back(sample);
        }
      }
      std::erase_if(merged.samples[cell], is_known);
    }
  }

  /// Makes an input of the old cone's part in each du, which the dissipation acts on.
  void split_off_old_cones() {
    for (std::size_t index = 0; index < formula_.inputs.size(); ++index) {
      const auto& [field, derivative, implicit] = formula_.inputs[index];
      if (!implicit || derivative.u == 0 || kernel_.inputs[index].merged ||
          !system_.scheme().dissipation) {
        continue;
      }
      old_parts_[index] = kernel_.inputs.size();
      KernelInput& old = add_input(to_string(derivative, field) + " old", field);
      old.reach = reach_of(dissipation_weights(system_.scheme()));
      const auto is_old = [](const CellSample& sample) { return sample.level == Level::old_cone; };
      for (std::vector<CellSample>& samples : kernel_.inputs[index].samples) {
        std::ranges::copy_if(samples, std::back_inserter(old.samples.emplace_back()), is_old);
        std::erase_if(samples, is_old);
      }
    }
  }

  /// R is known on the cones, and is their mean between them.
  void add_radius_inputs() {
    const StepMonomial share{GiNaC::numeric(1, evolved_ ? 2 : 1)};
    std::vector<CellSample> samples{{Level::new_cone, 0, share}};
    if (evolved_) {
      samples.push_back({Level::old_cone, 0, share});
    }
    std::map<int, std::size_t> inputs;
    for (const Jet& jet : chain_.calculus().jets_in(chain_.expanded(formula_.value))) {
      if (jet.field != chain_.radius_name()) {
        continue;
      }
      if (inputs.emplace(jet.du, kernel_.inputs.size()).second) {
        KernelInput& input = add_input(dsl::to_string({.u = jet.du}, jet.field), jet.field);
        input.source.is_rate = jet.du > 0;
        input.samples.assign(formula_.cells.all.size(), samples);
      }
      add_use(chain_.calculus().symbol(jet), jet, inputs[jet.du]);
    }
  }

  /// An input that is a multiple of one shell inside the grid then needs no sum there.
  void choose_weighted_inputs() {
    for (KernelInput& input : kernel_.inputs) {
      const ShellWeights weights = input.known_weights(formula_.cells.interior_place());
      input.weighted =
          input.reach == 0 && weights.size() == 1 && !weights.begin()->second.is_equal(1);
    }
  }

  Plane plane_of(std::size_t input) const {
    return {input, kernel_.inputs[input].name, kernel_.inputs[input].type};
  }

  ex value_of(std::size_t index, const Jet& jet) {
    const KernelInput& input = kernel_.inputs[index];
    if (input.merged) {
      return 0;
    }
    const ex value = angular_.derivative(plane_of(index), jet.eth, jet.ethb);
    return input.weighted ? input_weight(index) * value : value;
  }

  void define_operands() {
    for (const auto& [symbol, jet, input] : uses_) {
      ex value = value_of(input, jet);
      if (old_parts_.contains(input)) {
        value += angular_.damped(plane_of(old_parts_[input]));
      }
      definitions_.push_back({symbol, value});
    }
  }

  const DiscreteSystem& system_;
  const ChainRule& chain_;
  const DiscreteFormula& formula_;
  bool evolved_;
  AngularStencils angular_;
  std::vector<Definition> definitions_;
  std::vector<Operand> uses_;  ///< of the kernel's inputs
  std::map<std::size_t, std::size_t> old_parts_;
  PointKernel kernel_;
};

}  // namespace

ShellWeights KernelInput::known_weights(std::size_t cell) const {
  ShellWeights weights;
  for (const CellSample& sample : samples[cell]) {
    if (is_known(sample)) {
      weights[{sample.level, sample.shell}] += sample.full_weight();
    }
  }
  return weights;
}

int PointKernel::reach() const {
  int farthest = 0;
  for (const KernelInput& input : inputs) {
    farthest = std::max(farthest, input.reach);
  }
  return farthest;
}

std::vector<ex> block_scalars(const ChainRule& chain) {
  std::vector<ex> scalars{chain.x(), step_du(), step_dx(), step_dq()};
  if (!chain.calculus().has_field(chain.radius_name())) {
    scalars.push_back(chain.radius());
  }
  return scalars;
}

ex unknown_weight(std::size_t input) {
  return real_symbol(fmt::format("unknown weight {}", input));
}

ex input_weight(std::size_t input) {
  return real_symbol(fmt::format("input weight {}", input));
}

ex forcing_symbol(bool real) {
  return make_symbol("forcing term", real);
}

PointKernel solve_equation(const DiscreteSystem& system, const DiscreteEquation& equation) {
  return located(equation.compact->source.where, [&] {
    KernelBuilder builder(system, equation.residual, equation.evolved());
    const bool real = equation.field().type.real;
    return builder.finish({builder.solution(real), real});
  });
}

PointKernel evaluate_inverse_step(const DiscreteSystem& system) {
  return located(system.scheme().step_limit->where, [&] {
    const DiscreteFormula& formula = system.inverse_step();
    return KernelBuilder(system, formula, false).finish({formula.value, true});
  });
}

}  // namespace nullcone::codegen
