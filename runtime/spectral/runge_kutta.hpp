#pragma once

#include <functional>
#include <vector>

#include "nullcone/runtime/kernels/spectral_kernels.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {

/// Steps a state with an embedded pair. The last stage of a step is the first of the next.
class RungeKutta {
 public:
  using Derivative = std::function<void(double u, const Reals& state, Reals& rate)>;

  RungeKutta(const kernels::Tableau& tableau, Derivative derivative);

  /// Takes `state` as the solution at u, and finds its rate.
  void restart(double u, Reals state);
  double time() const { return time_; }
  const Reals& state() const { return state_; }

  /// Computes a step to `end`, which changes nothing here unless it is then accepted.
  void attempt(double end);
  void accept();

  /// The largest estimated error of the attempt, over the size of the field that it is in. The
  /// state is a series of fields of `field_size` numbers, and none counts as smaller than `floor`.
  double relative_error(std::size_t field_size, double floor);

 private:
  /// out = start + the step times the weighted sum of the rates. A null `start` is zero.
  void combine(const double* start, const double* weights, int stages, Reals& out) const;

  const kernels::Tableau& tableau_;
  Derivative derivative_;
  double time_ = 0;
  double end_ = 0;
  Reals state_;
  Reals trial_;
  Reals error_;
  std::vector<Reals> rates_;
};

}  // namespace nullcone::runtime
