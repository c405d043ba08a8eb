#include "nullcone/runtime/march/shares.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace nullcone::runtime {
namespace {

/// That of the fastest worker.
constexpr std::size_t full_weight = 1 << 16;

/// With this, a worker that was held up for a long time is soon back at its full share.
constexpr std::size_t least_weight = full_weight / 4;

/// A weight falls by one part in so many. That moves less than a row, and yet follows a core that
/// halves its speed within 70 shells.
constexpr std::size_t relief = 100;

}  // namespace

Shares::Shares(int most_workers) : weights_(most_workers, full_weight) {}

Share Shares::of(Worker worker) const {
  const auto weight_of_first = [this](int workers) {
    return std::reduce(weights_.begin(), weights_.begin() + workers);
  };
  return {weight_of_first(worker.index), weight_of_first(worker.index + 1),
          weight_of_first(worker.count)};
}

void Shares::relieve(Worker worker) {
  const std::span weights = std::span(weights_).first(worker.count);
  weights[worker.index] -= weights[worker.index] / relief;
  const std::size_t greatest = std::ranges::max(weights);
  for (std::size_t& weight : weights) {
    weight = std::max(weight * full_weight / greatest, least_weight);
  }
}

}  // namespace nullcone::runtime
