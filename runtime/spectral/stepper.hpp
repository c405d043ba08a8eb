#pragma once

#include <functional>
#include <vector>

#include "nullcone/runtime/kernels/spectral_kernels.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {

class Archive;

/// Advances a state by either of two methods. An attempt changes nothing unless it is accepted.
class Stepper {
 public:
  using Derivative = std::function<void(double u, const Reals& state, Reals& rate)>;

  /// The state is a series of fields of `field_size` numbers.
  Stepper(const kernels::SpectralKernels& scheme, std::size_t field_size, Derivative derivative);

  /// Takes `state` as the solution at u, and finds its rate.
  void start(double u, Reals state);
  double time() const { return past_.front().time; }
  const Reals& state() const { return state_; }

  /// Attempts a step with the Runge-Kutta pair. Returns its largest estimated error, over the peak
  /// so far of the field that it is in.
  double attempt_pair(double end);

  /// Whether enough earlier steps are known for `attempt_multistep`.
  bool knows_enough_steps() const;
  /// Likewise with the Adams formulas: predict, evaluate, correct and evaluate. The last is left
  /// out if the error is above `tolerance`, and the attempt must then not be accepted.
  double attempt_multistep(double end, double tolerance);

  void accept();

  void archive(Archive& saved);

 private:
  struct Rate {
    double time = 0;
    Reals values;

    template <typename Saved>
    void archive(Saved& saved) {
      saved(time, values);
    }
  };

  struct Term {
    double weight;
    const Reals* rate;
  };

  /// The terms of the integral over this step of the polynomial through `rates`.
  std::vector<Term> integral(const std::vector<const Rate*>& rates) const;
  std::vector<Term> stage_terms(const double* weights, int stages) const;
  /// out = start + the step times the sum of the terms. A null `start` is zero.
  void combine(const Reals* start, const std::vector<Term>& terms, Reals& out) const;
  double relative_error(const std::vector<Term>& terms);

  const kernels::SpectralKernels& scheme_;
  std::size_t field_size_;
  Derivative derivative_;
  Reals state_;
  std::vector<Rate> past_ =
      std::vector<Rate>(1);    ///< at the ends of the last steps, the latest first
  std::vector<double> peaks_;  ///< the largest that each field has been, or the floor
  Reals trial_;
  Rate trial_rate_;
  std::vector<Reals> inner_stages_;
  Reals error_;
};

}  // namespace nullcone::runtime
