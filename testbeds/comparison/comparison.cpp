#include "nullcone/testbeds/comparison/comparison.hpp"

#include <fmt/format.h>

#include <cmath>

#include "nullcone/testbeds/comparison/term_sizes.hpp"
#include "nullcone/testbeds/convergence/ladder.hpp"
#include "nullcone/testbeds/results/fit.hpp"

namespace nullcone::testbeds {

using results::Scale;
using results::Stroke;

namespace {

constexpr double one_percent = 0.01;

/// A quantity counts as seen if it is this many times its own error.
constexpr double clearance = 3;

/// The news of both systems from the same data on the same grid.
struct Pair {
  NewsHistory full;
  NewsHistory quasispherical;

  NewsHistory truncation() const { return difference(quasispherical, full); }
};

/// One amplitude of the scan.
struct Sample {
  double amplitude;
  double news;
  double truncation;

  double relative() const { return truncation / news; }
};

results::Series against_time(const std::string& label, const NewsHistory& history, double factor,
                             Stroke stroke) {
  results::Series series{label, history.times, {}, stroke};
  for (const runtime::Modes& cut : history.news) {
    series.y.push_back(factor * l2_norm(cut));
  }
  return series;
}

/// Follows the power law between the samples on either side of 1 %, or else the two nearest to it.
double crossing(const std::vector<Sample>& samples) {
  const auto above = std::find_if(samples.begin() + 1, samples.end() - 1,
                                  [](const Sample& s) { return s.relative() >= one_percent; });
  const Sample& below = *(above - 1);
  const double power =
      std::log(above->relative() / below.relative()) / std::log(above->amplitude / below.amplitude);
  return below.amplitude * std::pow(one_percent / below.relative(), 1 / power);
}

/// Keeps the samples in order, and each amplitude once.
void insert_sample(std::vector<Sample>& samples, const Sample& sample) {
  const auto place = std::ranges::lower_bound(samples, sample.amplitude, {}, &Sample::amplitude);
  if (place == samples.end() || place->amplitude != sample.amplitude) {
    samples.insert(place, sample);
  }
}

/// The largest amplitude at which the slope is measured. It is a quarter of the subject's, so that
/// cubic terms are small, unless the difference there is so slight that noise would hide it.
double top_of_scan(const Sample& own) {
  constexpr double slight = 1e-3;
  constexpr double largest_factor = 1e6;
  double factor = 0.25;
  while (own.relative() > 0 && 4 * factor * own.relative() < slight && factor < largest_factor) {
    factor *= 4;
  }
  return factor * own.amplitude;
}

class Comparison {
 public:
  Comparison(const System& system, const Subject& subject, Journal& journal)
      : full_(system.full()),
        quasispherical_(system.quasispherical()),
        subject_(subject),
        journal_(journal),
        data_(subject.data(subject.amplitude)) {
    for (const NewsRun& run : subject.runs) {
      pairs_.push_back(evolve(data_, subject.amplitude, run));
    }
  }

  bool knows_exact_news() const { return data_.exact_news != nullptr; }

  void add_difference(results::Suite& suite) const {
    const Pair& finest = pairs_.back();
    suite.plots.push_back(
        {"The difference at infinity",
         {"inertial time"},
         {"L2 norm over the sphere", Scale::log},
         {against_time("news, full", finest.full, 1, Stroke::line),
          against_time("quasispherical − full", finest.truncation(), 1, Stroke::line),
          against_time("discretization error", refinement(), richardson(), Stroke::dashed)},
         {},
         fmt::format("At amplitude {:g}, with {}. The discretization error is that of the full "
                     "system's news, estimated from the next coarser grid.",
                     subject_.amplitude, subject_.runs.back().label)});
    const double truncation = finest.truncation().peak();
    const double on_coarser = pairs_[coarser()].truncation().peak();
    const double change = truncation > 0 ? std::abs(on_coarser / truncation - 1) : 0;
    suite.checks.push_back({"news", finest.full.peak(), {}, {}, "the largest L2 norm at any time"});
    suite.checks.push_back({"truncation-error", truncation, {}, {}, "likewise, of the difference"});
    suite.checks.push_back(
        {"truncation-error-change", change, {}, {}, "relative, from the next coarser grid"});
    suite.checks.push_back({"discretization-error", discretization_error()});
    constexpr double unsettled = 0.05;
    if (change > unsettled) {
      suite.description += fmt::format(
          " The difference changes by {:.0f} % from the next coarser grid, so take it as a guide "
          "to the size. It need not settle: the quasispherical equations can leave a term log(r)/r "
          "in J, whose share in the news grows slowly as a grid reaches further out.",
          100 * change);
    }
  }

  /// The full system converges to the exact news, and the quasispherical one stalls.
  void add_convergence(results::Suite& suite) const {
    constexpr double spectral_target = 1e-4;
    constexpr double agreement = 0.25;
    results::Ladder full{"news, full", results::Norm::L2, spacings(full_, grids())};
    full.group = "The error against the exact news";
    results::Ladder truncated = full;
    truncated.quantity = "news, quasispherical";
    const NewsHistory exact = data_.exact_news(pairs_.back().full.times);
    for (const Pair& pair : pairs_) {
      full.error.push_back(difference(pair.full, exact).peak());
      truncated.error.push_back(difference(pair.quasispherical, exact).peak());
    }
    add_ladder(suite, full_, "full", full, {0, wide_leeway, {}, spectral_target * exact.peak()});
    truncated.order = results::fitted_order(truncated);
    suite.ladders.push_back(truncated);
    const double truncation = pairs_.back().truncation().peak();
    if (truncation * agreement > full.error.back()) {
      suite.checks.push_back({"quasispherical-stall", truncated.error.back() / truncation,
                              1 - agreement, 1 + agreement,
                              "its error on the finest grid, over the difference of the systems"});
    }
  }

  void add_scaling(results::Suite& suite) const {
    std::vector<Sample> samples;
    std::vector<double> amplitudes;
    std::vector<double> differences;
    const Sample own = summarize(subject_.amplitude, pairs_[working()]);
    for (const double factor : {1.0 / 16, 1.0 / 4, 1.0}) {
      const double amplitude = factor * top_of_scan(own);
      samples.push_back(amplitude == own.amplitude ? own : sample(amplitude));
      amplitudes.push_back(amplitude);
      differences.push_back(samples.back().truncation);
    }
    // Without radiation, what news there is comes from errors, or is itself of second order.
    const bool radiates = pairs_.back().full.peak() > clearance * discretization_error() &&
                          samples[2].relative() > 2 * samples[1].relative();
    insert_sample(samples, own);
    if (std::ranges::min(differences) == 0) {
      suite.description += " The two systems agree exactly on these data.";
      return;
    }
    suite.checks.push_back({"amplitude-slope", results::log_log_slope(amplitudes, differences), 1.9,
                            2.1,
                            fmt::format("of the difference, from amplitude {:.3g} to {:.3g}",
                                        amplitudes[0], amplitudes[2])});
    if (radiates) {
      add_crossing(suite, samples);
    } else {
      suite.description +=
          " No news of first order stands clear of the discretization error, so there is none "
          "for the difference to be a percentage of.";
    }
    suite.plots.push_back({"The difference against amplitude",
                           {"amplitude", Scale::log},
                           {"largest L2 norm", Scale::log},
                           {series_of("news, full", samples, &Sample::news),
                            series_of("quasispherical − full", samples, &Sample::truncation)},
                           {1, 2},
                           fmt::format("With {}.", subject_.runs[working()].label)});
  }

  void add_terms(results::Suite& suite) const {
    add_term_sizes(suite, full_, data_, subject_.runs[working()], journal_);
  }

 private:
  std::size_t coarser() const { return pairs_.size() - 2; }
  /// The grid of the scan. A march saves much time on the coarser one, and most of its error
  /// cancels between the two systems.
  std::size_t working() const { return full_.is_spectral() ? pairs_.size() - 1 : coarser(); }

  std::vector<Grid> grids() const {
    std::vector<Grid> all;
    for (const NewsRun& run : subject_.runs) {
      all.push_back({run.grid.radial_points, run.grid.angular_size});
    }
    return all;
  }

  Pair evolve(const Data& data, double amplitude, const NewsRun& run) const {
    const auto news = [&](const System& system, const char* name) {
      NewsRun labelled = run;
      labelled.label = fmt::format("{}, amplitude {:.3g}, {}", name, amplitude, run.label);
      return evolve_news(system, *data.worldtube, data.initial, labelled, journal_);
    };
    return {news(full_, "full"), news(quasispherical_, "quasispherical")};
  }

  static Sample summarize(double amplitude, const Pair& pair) {
    return {amplitude, pair.full.peak(), pair.truncation().peak()};
  }

  Sample sample(double amplitude) const {
    return summarize(amplitude,
                     evolve(subject_.data(amplitude), amplitude, subject_.runs[working()]));
  }

  template <typename Quantity>
  static results::Series series_of(const std::string& label, const std::vector<Sample>& samples,
                                   Quantity quantity) {
    results::Series series{label, {}, {}, Stroke::line_and_points};
    for (const Sample& each : samples) {
      series.x.push_back(each.amplitude);
      series.y.push_back(std::invoke(quantity, each));
    }
    return series;
  }

  NewsHistory refinement() const { return difference(pairs_[coarser()].full, pairs_.back().full); }

  /// The finest grid's error over its change from the next. For a spectral scheme this is a bound.
  double richardson() const {
    if (full_.is_spectral()) {
      return 1;
    }
    const std::vector<double> h = spacings(full_, grids());
    return 1 / (std::pow(h[coarser()] / h.back(), claimed_orders(full_).radial) - 1);
  }

  double discretization_error() const { return richardson() * refinement().peak(); }

  /// Adds a sample where the others put 1 %, unless the data or the evolution fail there.
  void refine_crossing(std::vector<Sample>& samples) const {
    constexpr double farthest = 8;
    const double guess = std::min(crossing(samples), farthest * samples.back().amplitude);
    if (!(guess > 0)) {
      return;
    }
    try {
      const Sample at_guess = sample(guess);
      if (std::isfinite(at_guess.relative())) {
        insert_sample(samples, at_guess);
      }
    } catch (const std::runtime_error&) {
      return;
    }
  }

  void add_crossing(results::Suite& suite, std::vector<Sample>& samples) const {
    constexpr double near = 1.25;
    refine_crossing(samples);
    const double amplitude = crossing(samples);
    const bool measured =
        amplitude * near > samples.front().amplitude && amplitude < near * samples.back().amplitude;
    if (std::isfinite(amplitude)) {
      suite.checks.push_back({"one-percent-amplitude",
                              amplitude,
                              {},
                              {},
                              fmt::format("at which the difference is 1 % of the news: {}",
                                          measured ? "measured" : "extrapolated")});
    }
    const std::vector<double> ends{samples.front().amplitude, samples.back().amplitude};
    const double discretization = discretization_error() / pairs_.back().full.peak();
    suite.plots.push_back(
        {"The truncation's relative error",
         {"amplitude", Scale::log},
         {"error over the news", Scale::log},
         {series_of("truncation", samples, &Sample::relative),
          {"1 %", ends, {one_percent, one_percent}, Stroke::dashed},
          {"discretization", ends, {discretization, discretization}, Stroke::dashed}},
         {},
         fmt::format("The truncation passes 1 % at amplitude {:.3g}. It is the difference of two "
                     "runs on one grid, in which the discretization error largely cancels. That "
                     "error is {:.2g} % on the finest grid, at amplitude {:g}.",
                     amplitude, 100 * discretization, subject_.amplitude)});
  }

  System full_;
  System quasispherical_;
  const Subject& subject_;
  Journal& journal_;
  Data data_;
  std::vector<Pair> pairs_;
};

}  // namespace

results::Suite compare_systems(const System& system, const Subject& subject, Journal& journal) {
  if (dsl::nonlinear_terms(system.equations()).empty()) {
    throw runtime::InputError(
        fmt::format("{} has no term marked nonlinear, so there is nothing to compare. Write "
                    "'term NAME nonlinear = ...' for those that the quasispherical system drops.",
                    system.equations().name));
  }
  results::Suite suite{
      "compare", fmt::format("{}, evolved from u = {:g} to {:g} with the full equations and with "
                             "the quasispherical ones. The amplitude is {}, and is {:g}.",
                             subject.title, subject.runs[0].from, subject.runs[0].until,
                             subject.amplitude_meaning, subject.amplitude)};
  const Comparison comparison(system, subject, journal);
  comparison.add_difference(suite);
  if (comparison.knows_exact_news()) {
    comparison.add_convergence(suite);
  }
  comparison.add_scaling(suite);
  comparison.add_terms(suite);
  return suite;
}

}  // namespace nullcone::testbeds
