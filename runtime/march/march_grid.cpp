#include "nullcone/runtime/march/march_grid.hpp"

#include <algorithm>
#include <cmath>
#include <valarray>

namespace nullcone::runtime {
namespace {

/// The weights of values at `nodes` in the coefficient of t^power in their least-squares
/// polynomial. They are summed over the polynomials that are orthonormal on the nodes, which obey a
/// three-term recurrence.
std::valarray<double> fit_weights(const std::valarray<double>& nodes, int degree, int power) {
  struct Polynomial {
    std::valarray<double> values;
    std::valarray<double> coefficients;
  };
  const std::size_t count = nodes.size();
  Polynomial previous{std::valarray(0.0, count), std::valarray(0.0, power + 1)};
  Polynomial current{std::valarray(1.0, count), previous.coefficients};
  current.coefficients[0] = 1;
  std::valarray weights(0.0, count);
  for (int order = 0; order <= degree; ++order) {
    const double norm = std::sqrt((current.values * current.values).sum());
    current.values /= norm;
    current.coefficients /= norm;
    weights += current.coefficients[power] * current.values;
    const double centre = (nodes * current.values * current.values).sum();
    Polynomial next{(nodes - centre) * current.values - norm * previous.values,
                    current.coefficients.shift(-1) - centre * current.coefficients -
                        norm * previous.coefficients};
    previous = std::move(current);
    current = std::move(next);
  }
  return weights;
}

}  // namespace

// The error of a radial march holds a term dx^2 log(r)/r. Differences at infinity would turn it
// into dx^2 log(dx), whereas a fit over a fixed share of the grid keeps the order.
std::vector<double> MarchGrid::expansion_weights(int field, int power) const {
  std::vector<double> weights(points_);
  if (power == 0 && !staggered(field)) {
    weights.back() = 1;
    return weights;
  }
  const int share = static_cast<int>(scheme_.fit_share * (points_ - 1)) + 1;
  const int count = std::min(std::max(share, scheme_.fit_degree + 1), points_);
  std::valarray<double> nodes(count);
  for (int node = 0; node < count; ++node) {
    nodes[node] = radius_ratio(position(field, points_ - count + node));
  }
  const std::valarray<double> fit = fit_weights(nodes, scheme_.fit_degree, power);
  std::copy(std::begin(fit), std::end(fit), weights.end() - count);
  return weights;
}

}  // namespace nullcone::runtime
