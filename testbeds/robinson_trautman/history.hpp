#pragma once

#include <functional>
#include <vector>

#include "nullcone/runtime/sphere/ray.hpp"

namespace nullcone::testbeds {

/// A list of complex numbers that depend on u, held as a Chebyshev series on each time step.
class History {
 public:
  using Values = std::vector<runtime::Complex>;

  static constexpr int degree = 10;

  /// The `degree` + 1 points of [-1, 1], in order, at which a step takes its values. They are -1
  /// and the Chebyshev-Radau points, at which collocation damps stiff modes completely.
  static const std::vector<double>& nodes();

  /// Appends the step from `from` to `to`, given the values at its nodes.
  void add_step(double from, double to, const std::vector<Values>& at_nodes);
  /// The largest coefficient of highest degree in such a step, which estimates its error.
  static double tail(const std::vector<Values>& at_nodes);

  double end() const { return steps_.back().to; }
  /// Throws EvolutionError for a time outside the history.
  Values at(double u) const;
  runtime::Complex at(double u, std::size_t component) const;

  History derivative() const;
  /// The integral from the start.
  History integral() const;
  /// The history of `f` of these values, on the same steps.
  History transformed(const std::function<Values(const Values&)>& f) const;
  /// The nodes of every step.
  std::vector<double> times() const;

 private:
  struct Step {
    double from;
    double to;
    std::vector<Values> coefficients;  ///< by degree

    double place(double u) const { return 2 * (u - from) / (to - from) - 1; }
    std::vector<double> basis(double x) const;
  };

  const Step& step_at(double u) const;
  static Values sum(const Step& step, double x);

  std::vector<Step> steps_;
};

}  // namespace nullcone::testbeds
