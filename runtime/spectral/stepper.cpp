#include "nullcone/runtime/spectral/stepper.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/support/archive.hpp"
#include "nullcone/runtime/support/vector_clones.hpp"
#include "nullcone/runtime/worldtube/time_stencil.hpp"

namespace nullcone::runtime {
namespace {

/// This many sums stay in registers, and a field's size is a multiple of it.
constexpr int sums_at_once = 4 * column_group;

struct Summand {
  double weight;
  const double* values;
};

NULLCONE_VECTOR_CLONES
void sum_arrays(std::span<const Summand> summands, std::size_t begin, std::size_t end,
                double* out) {
  for (std::size_t first = begin; first < end; first += sums_at_once) {
    std::array<double, sums_at_once> sums{};
    for (const Summand& summand : summands) {
#pragma omp simd
      for (int i = 0; i < sums_at_once; ++i) {
        sums[i] += summand.weight * summand.values[first + i];
      }
    }
    std::ranges::copy(sums, out + first);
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

Stepper::Stepper(const kernels::SpectralKernels& scheme, std::size_t field_size,
                 Derivative derivative)
    : scheme_(scheme),
      field_size_(field_size),
      derivative_(std::move(derivative)),
      quadrature_(gauss_rings((scheme.multistep.highest_order + 1) / 2)),
      past_(1) {}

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

// One estimate passes through zero now and then, and each change of order leaves an error that
// never cancels. So the next order's must be smaller too.
int Stepper::better_order(double end, int lower, int higher) {
  if (higher <= lower + 1) {
    return higher;
  }
  trial_rate_.time = end;
  const auto error = [&](int order) { return integral_error(latest_rates(order - 1)); };
  const double of_higher = error(higher);
  return error(lower) < of_higher && error(lower + 1) < of_higher ? lower : higher;
}

double Stepper::attempt_multistep(double end, int order, double tolerance) {
  trial_rate_.time = end;
  std::vector<const Rate*> rates = latest_rates(order - 1);
  combine(&state_, integral(rates), trial_);
  derivative_(end, trial_, trial_rate_.values);

  rates.insert(rates.begin(), &trial_rate_);
  combine(&state_, integral(rates), trial_);
  const double error = integral_error(rates);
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
  if (highest_known_order() < scheme_.multistep.highest_order) {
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

std::vector<const Stepper::Rate*> Stepper::latest_rates(int count) const {
  std::vector<const Rate*> rates(count);
  for (int i = 0; i < count; ++i) {
    rates[i] = &past_[i];
  }
  return rates;
}

std::vector<Stepper::Term> Stepper::integral(const std::vector<const Rate*>& rates) const {
  std::vector<double> nodes;
  std::vector<Term> terms;
  for (const Rate* rate : rates) {
    nodes.push_back((rate->time - time()) / (trial_rate_.time - time()));
    terms.push_back({0, &rate->values});
  }
  for (const GaussRing& point : quadrature_) {
    const std::vector<double> weights = lagrange_weights(nodes, (1 + std::cos(point.theta)) / 2);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      terms[i].weight += point.weight / 2 * weights[i];
    }
  }
  return terms;
}

double Stepper::integral_error(std::vector<const Rate*> rates) {
  std::vector<Term> difference = integral(rates);
  rates.pop_back();
  const std::vector<Term> lower = integral(rates);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    difference[i].weight -= lower[i].weight;
  }
  return relative_error(difference);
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
  std::vector<Summand> summands;
  summands.reserve(terms.size() + 1);
  for (const Term& term : terms) {
    summands.push_back({(trial_rate_.time - time()) * term.weight, term.rate->data()});
  }
  if (start != nullptr) {
    summands.push_back({1, start->data()});
  }
  constexpr std::size_t block = 512;
#pragma omp parallel for schedule(static)
  for (std::size_t first = 0; first < out.size(); first += block) {
    sum_arrays(summands, first, std::min(first + block, out.size()), out.data());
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
