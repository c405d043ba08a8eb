#include "nullcone/runtime/spectral/runge_kutta.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/support/vector_clones.hpp"

namespace nullcone::runtime {
namespace {

NULLCONE_VECTOR_CLONES
void add_multiple(std::size_t count, double factor, const double* x, double* sum) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    sum[i] += factor * x[i];
  }
}

NULLCONE_VECTOR_CLONES
double largest(std::size_t count, const double* x) {
  double most = 0;
#pragma omp simd reduction(max : most)
  for (std::size_t i = 0; i < count; ++i) {
    most = std::abs(x[i]) > most ? std::abs(x[i]) : most;
  }
  return most;
}

}  // namespace

RungeKutta::RungeKutta(const kernels::Tableau& tableau, Derivative derivative)
    : tableau_(tableau), derivative_(std::move(derivative)) {}

void RungeKutta::restart(double u, Reals state) {
  time_ = u;
  state_ = std::move(state);
  trial_ = state_;
  error_ = state_;
  rates_.assign(tableau_.stages, state_);
  derivative_(time_, state_, rates_.front());
}

void RungeKutta::attempt(double end) {
  end_ = end;
  const Rows<const double> weights{tableau_.weights, tableau_.stages};
  for (int stage = 1; stage < tableau_.stages; ++stage) {
    combine(state_.data(), weights[stage], stage, trial_);
    const double fraction = tableau_.times[stage];
    derivative_(fraction == 1 ? end : time_ + fraction * (end - time_), trial_, rates_[stage]);
  }
}

void RungeKutta::accept() {
  time_ = end_;
  std::swap(state_, trial_);
  std::swap(rates_.front(), rates_.back());
}

double RungeKutta::relative_error(std::size_t field_size, double floor) {
  combine(nullptr, tableau_.error_weights, tableau_.stages, error_);
  double worst = 0;
  for (std::size_t first = 0; first < state_.size(); first += field_size) {
    const double size = std::max(largest(field_size, &trial_[first]), floor);
    worst = std::max(worst, largest(field_size, &error_[first]) / size);
  }
  return worst;
}

// The small increments are summed before the state is added, which rounds once and not once each.
void RungeKutta::combine(const double* start, const double* weights, int stages, Reals& out) const {
  constexpr std::size_t block = 512;
  const std::size_t size = out.size();
#pragma omp parallel for schedule(static)
  for (std::size_t first = 0; first < size; first += block) {
    const std::size_t count = std::min(block, size - first);
    std::fill_n(&out[first], count, 0.0);
    for (int stage = 0; stage < stages; ++stage) {
      add_multiple(count, (end_ - time_) * weights[stage], &rates_[stage][first], &out[first]);
    }
    if (start != nullptr) {
      add_multiple(count, 1, start + first, &out[first]);
    }
  }
}

}  // namespace nullcone::runtime
