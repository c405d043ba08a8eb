#include "nullcone/testbeds/robinson_trautman/stiff_flow.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <numbers>
#include <optional>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"
#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::testbeds {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using runtime::Complex;
using runtime::Modes;

namespace {

constexpr int stages = History::degree;
constexpr int most_iterations = 80;
constexpr int remembered_iterations = 12;
constexpr int most_rejections = 40;
constexpr double largest_growth = 4;

/// The real and imaginary parts of the modes, in turn.
Eigen::Map<VectorXd> parts(Modes& f) {
  return {reinterpret_cast<double*>(f.values.data()), 2 * std::ssize(f.values)};
}

/// Takes a row of changes since the start of a step, one at each later node, to d/dx there.
MatrixXd differentiation_matrix() {
  const std::vector<double>& x = History::nodes();
  MatrixXd matrix(stages, stages);
  for (int j = 0; j < stages; ++j) {
    std::vector<History::Values> cardinal(x.size(), {0.0});
    cardinal[j + 1] = {1.0};
    History polynomial;
    polynomial.add_step(-1, 1, cardinal);
    const History slope = polynomial.derivative();
    for (int i = 0; i < stages; ++i) {
      matrix(j, i) = slope.at(x[i + 1], 0).real();
    }
  }
  return matrix;
}

/// How fast each l decays about the constant that equals the largest value of `f`.
std::vector<double> decay_rates(const Flow& flow, const Modes& f,
                                const runtime::GaussSphere& sphere) {
  std::vector<Complex> values(sphere.rays().size());
  sphere.synthesize(f, values);
  double largest = 0;
  for (const Complex& value : values) {
    largest = std::max(largest, value.real());
  }
  const double ripple = 1e-9 * largest;
  Modes probe(f.spin, f.l_max);
  probe(0, 0) = largest * std::sqrt(4 * std::numbers::pi);
  for (int l = 1; l <= f.l_max; ++l) {
    probe(l, 0) = ripple;
  }
  const Modes response = flow(probe);
  std::vector<double> rates = {0};
  for (int l = 1; l <= f.l_max; ++l) {
    rates.push_back(std::max(0.0, -response(l, 0).real() / ripple));
  }
  return rates;
}

/// Speeds up the iteration x += correction(x), by mixing in the last few iterates so as to make the
/// correction least (Anderson 1965).
class Accelerator {
 public:
  explicit Accelerator(Eigen::Index size)
      : correction_changes_(size, remembered_iterations),
        iterate_changes_(size, remembered_iterations) {}

  VectorXd next(const VectorXd& x, const VectorXd& correction) {
    VectorXd plain = x + correction;
    if (calls_ > 0) {
      const int slot = (calls_ - 1) % remembered_iterations;
      const double scale = 1 / (correction - last_correction_).norm();
      correction_changes_.col(slot) = scale * (correction - last_correction_);
      iterate_changes_.col(slot) = scale * (plain - last_plain_);
    }
    const int used = std::min(calls_++, remembered_iterations);
    last_correction_ = correction;
    last_plain_ = plain;
    if (used == 0) {
      return plain;
    }
    const auto changes = correction_changes_.leftCols(used);
    MatrixXd gram = changes.transpose() * changes;
    gram.diagonal().array() += 1e-12;
    const VectorXd weights = gram.llt().solve(changes.transpose() * correction);
    return plain - iterate_changes_.leftCols(used) * weights;
  }

 private:
  MatrixXd correction_changes_;
  MatrixXd iterate_changes_;
  VectorXd last_correction_;
  VectorXd last_plain_;
  int calls_ = 0;
};

/// The collocation equations of one step. The unknown has a column for each node after the first,
/// which holds the change of the modes since the start.
class Collocation {
 public:
  Collocation(const Flow& flow, Modes start, MatrixXd d_du, const std::vector<double>& rates)
      : flow_(flow), start_(std::move(start)), d_du_(std::move(d_du)) {
    for (const double rate : rates) {
      const MatrixXd linearized = d_du_ + rate * MatrixXd::Identity(stages, stages);
      inverses_.emplace_back(linearized.inverse());
    }
  }

  /// The values at every node, or nothing if the iteration does not settle.
  std::optional<std::vector<History::Values>> solve(double tolerance) const {
    MatrixXd change = MatrixXd::Zero(2 * std::ssize(start_.values), stages);
    Accelerator accelerator(change.size());
    for (int iteration = 0; iteration < most_iterations && change.allFinite(); ++iteration) {
      const MatrixXd step = correction(change);
      if (step.allFinite() && step.lpNorm<Eigen::Infinity>() < tolerance) {
        return at_nodes(change + step);
      }
      change.reshaped() = accelerator.next(change.reshaped(), step.reshaped());
    }
    return std::nullopt;
  }

 private:
  Modes at_stage(const MatrixXd& change, int stage) const {
    Modes f = start_;
    parts(f) += change.col(stage);
    return f;
  }

  std::vector<History::Values> at_nodes(const MatrixXd& change) const {
    std::vector<History::Values> values = {start_.values};
    for (int stage = 0; stage < stages; ++stage) {
      values.push_back(at_stage(change, stage).values);
    }
    return values;
  }

  MatrixXd correction(const MatrixXd& change) const {
    MatrixXd residual = -change * d_du_;
    for (int stage = 0; stage < stages; ++stage) {
      Modes rate = flow_(at_stage(change, stage));
      residual.col(stage) += parts(rate);
    }
    for (Eigen::Index l = 0; l <= start_.l_max; ++l) {
      residual.middleRows(2 * l * l, 4 * l + 2) *= inverses_[l];
    }
    return residual;
  }

  const Flow& flow_;
  Modes start_;
  MatrixXd d_du_;
  std::vector<MatrixXd> inverses_;  ///< of the linearized equations, by l
};

}  // namespace

History integrate_stiff(const Flow& flow, const Modes& initial, double until, double tolerance) {
  const runtime::GaussSphere sphere(initial.l_max);
  const MatrixXd d_dx = differentiation_matrix();
  History history;
  Modes f = initial;
  double u = 0;
  double step = 100 / (1 + decay_rates(flow, f, sphere).back());
  for (int rejections = 0; u < until;) {
    const double next = until - u < 1.1 * step ? until : u + step;
    const Collocation equations(flow, f, 2 / (next - u) * d_dx, decay_rates(flow, f, sphere));
    const auto at_nodes = equations.solve(tolerance / 4);
    const double error = at_nodes ? History::tail(*at_nodes) / tolerance : INFINITY;
    step = (next - u) * std::clamp(0.8 * std::pow(error, -1.0 / stages), 0.25, largest_growth);
    if (error <= 1) {
      history.add_step(u, next, *at_nodes);
      f.values = at_nodes->back();
      u = next;
    } else if (++rejections > most_rejections) {
      throw runtime::EvolutionError(
          runtime::message("the Robinson-Trautman solver cannot reach its tolerance of ", tolerance,
                           " at u = ", u, ". Use a smaller amplitude or a larger tolerance."));
    }
  }
  return history;
}

}  // namespace nullcone::testbeds
