#include "nullcone/runtime/spectral/stepper.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/sphere/harmonics.hpp"
#include "nullcone/runtime/support/archive.hpp"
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

/// The integrals from 0 to 1 of the Lagrange polynomials of `nodes`.
std::vector<double> quadrature_weights(const std::vector<double>& nodes) {
  std::vector<double> weights(nodes.size());
  for (const GaussRing& point : gauss_rings(static_cast<int>(nodes.size() + 1) / 2)) {
    const double x = (1 + std::cos(point.theta)) / 2;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      double value = point.weight / 2;
      for (std::size_t j = 0; j < nodes.size(); ++j) {
        value *= i == j ? 1 : (x - nodes[j]) / (nodes[i] - nodes[j]);
      }
      weights[i] += value;
    }
  }
  return weights;
}

}  // namespace

Stepper::Stepper(const kernels::SpectralKernels& scheme, std::size_t field_size,
                 Derivative derivative)
    : scheme_(scheme), field_size_(field_size), derivative_(std::move(derivative)) {}

void Stepper::start(double u, Reals state) {
  state_ = std::move(state);
  trial_ = state_;
  error_ = state_;
  trial_rate_ = {u, state_};
  inner_stages_.assign(scheme_.tableau.stages - 2, state_);
  past_.assign(1, trial_rate_);
  peaks_.assign(state_.size() / field_size_, scheme_.control.floor);
  derivative_(u, state_, past_.front().values);
}

double Stepper::attempt_pair(double end) {
  const kernels::Tableau& tableau = scheme_.tableau;
  const Rows<const double> weights{tableau.weights, tableau.stages};
  trial_rate_.time = end;
  for (int stage = 1; stage < tableau.stages; ++stage) {
    combine(&state_, stage_terms(weights[stage], stage), trial_);
    const double fraction = tableau.times[stage];
    derivative_(fraction == 1 ? end : time() + fraction * (end - time()), trial_,
                stage + 1 == tableau.stages ? trial_rate_.values : inner_stages_[stage - 1]);
  }
  return relative_error(stage_terms(tableau.error_weights, tableau.stages));
}

bool Stepper::knows_enough_steps() const {
  return std::ssize(past_) == scheme_.multistep_order - 1;
}

double Stepper::attempt_multistep(double end, double tolerance) {
  trial_rate_.time = end;
  std::vector<const Rate*> rates;
  for (const Rate& rate : past_) {
    rates.push_back(&rate);
  }
  combine(&state_, integral(rates), trial_);
  derivative_(end, trial_, trial_rate_.values);

  rates.insert(rates.begin(), &trial_rate_);
  const std::vector<Term> corrector = integral(rates);
  combine(&state_, corrector, trial_);

  // The error is estimated from the corrector of one order less, which does without the oldest.
  rates.pop_back();
  const std::vector<Term> lower = integral(rates);
  std::vector<Term> difference = corrector;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    difference[i].weight -= lower[i].weight;
  }
  const double error = relative_error(difference);
  if (error <= tolerance) {
    derivative_(end, trial_, trial_rate_.values);
  }
  return error;
}

void Stepper::accept() {
  std::swap(state_, trial_);
  for (std::size_t field = 0; field < peaks_.size(); ++field) {
    peaks_[field] = std::max(peaks_[field], largest(field_size_, &state_[field * field_size_]));
  }
  if (!knows_enough_steps()) {
    past_.push_back(trial_rate_);
  }
  std::rotate(past_.begin(), past_.end() - 1, past_.end());
  std::swap(past_.front(), trial_rate_);
}

void Stepper::archive(Archive& saved) {
  Reals state = state_;
  std::vector<Rate> past = past_;
  std::vector<double> peaks = peaks_;
  saved(state, past, peaks);
  if (saved.restoring()) {
    start(past.at(0).time, std::move(state));
    past_ = std::move(past);
    peaks_ = std::move(peaks);
  }
}

std::vector<Stepper::Term> Stepper::integral(const std::vector<const Rate*>& rates) const {
  std::vector<double> nodes(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) {
    nodes[i] = (rates[i]->time - time()) / (trial_rate_.time - time());
  }
  std::vector<Term> terms;
  for (const double weight : quadrature_weights(nodes)) {
    terms.push_back({weight, &rates[terms.size()]->values});
  }
  return terms;
}

std::vector<Stepper::Term> Stepper::stage_terms(const double* weights, int stages) const {
  std::vector<Term> terms{{weights[0], &past_.front().values}};
  for (int stage = 1; stage < stages; ++stage) {
    const bool last = stage + 1 == scheme_.tableau.stages;
    terms.push_back({weights[stage], last ? &trial_rate_.values : &inner_stages_[stage - 1]});
  }
  return terms;
}

// The small increments are summed before the state is added, which rounds once and not once each.
void Stepper::combine(const Reals* start, const std::vector<Term>& terms, Reals& out) const {
  constexpr std::size_t block = 512;
  const double step = trial_rate_.time - time();
  const std::size_t size = out.size();
#pragma omp parallel for schedule(static)
  for (std::size_t first = 0; first < size; first += block) {
    const std::size_t count = std::min(block, size - first);
    std::fill_n(&out[first], count, 0.0);
    for (const Term& term : terms) {
      add_multiple(count, step * term.weight, &(*term.rate)[first], &out[first]);
    }
    if (start != nullptr) {
      add_multiple(count, 1, &(*start)[first], &out[first]);
    }
  }
}

double Stepper::relative_error(const std::vector<Term>& terms) {
  combine(nullptr, terms, error_);
  double worst = 0;
  for (std::size_t field = 0; field < peaks_.size(); ++field) {
    const double size = std::max(peaks_[field], largest(field_size_, &trial_[field * field_size_]));
    worst = std::max(worst, largest(field_size_, &error_[field * field_size_]) / size);
  }
  return worst;
}

}  // namespace nullcone::runtime
