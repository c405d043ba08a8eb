#include "nullcone/testbeds/probes/fits.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "nullcone/testbeds/chebyshev.hpp"

namespace nullcone::testbeds {

using Eigen::MatrixXcd;
using runtime::Complex;

namespace {

/// Takes values to the coefficients of the columns of `basis` that leave the least weighted
/// squares.
MatrixXcd least_squares(const MatrixXcd& basis, const Eigen::VectorXcd& weights) {
  const MatrixXcd projection = basis.adjoint() * weights.asDiagonal();
  return MatrixXcd(projection * basis).llt().solve(projection);
}

}  // namespace

std::vector<double> derivative_weights(std::span<const double> nodes, int degree, double at,
                                       int order) {
  const auto [least, most] = std::ranges::minmax(nodes);
  const double stretch = 2 / (most - least);
  const double middle = (most + least) / 2;
  MatrixXcd basis(nodes.size(), degree + 1);
  for (Eigen::Index node = 0; node < basis.rows(); ++node) {
    const std::vector<double> row = chebyshev(degree, (nodes[node] - middle) * stretch);
    std::copy(row.begin(), row.end(), basis.row(node).begin());
  }
  const MatrixXcd fit = least_squares(basis, Eigen::VectorXcd::Ones(basis.rows()));
  const std::vector<double> derivatives = chebyshev(degree, (at - middle) * stretch, order);
  std::vector<double> weights(nodes.size());
  for (Eigen::Index node = 0; node < basis.rows(); ++node) {
    for (int n = 0; n <= degree; ++n) {
      weights[node] += std::pow(stretch, order) * derivatives[n] * fit(n, node).real();
    }
  }
  return weights;
}

SphereFit::SphereFit(std::span<const runtime::Ray> rays, runtime::Spin spin, int l_max)
    : spin_(spin), l_max_(l_max) {
  const int least_l = std::abs(weight(spin));
  MatrixXcd basis(rays.size(), (l_max + 1) * (l_max + 1) - least_l * least_l);
  Eigen::VectorXcd areas(rays.size());
  for (Eigen::Index ray = 0; ray < basis.rows(); ++ray) {
    areas[ray] = rays[ray].area;
  }
  Eigen::Index column = 0;
  for (int l = least_l; l <= l_max; ++l) {
    for (int m = -l; m <= l; ++m) {
      runtime::Modes unit(spin, l);
      unit(l, m) = 1;
      evaluate(unit, rays, {basis.col(column++).data(), rays.size()});
    }
  }
  const MatrixXcd fit = least_squares(basis, areas);
  weights_.assign(fit.data(), fit.data() + fit.size());
}

runtime::Modes SphereFit::operator()(std::span<const Complex> values) const {
  runtime::Modes modes(spin_, l_max_);
  const std::span<Complex> fitted = std::span(modes.values).last(weights_.size() / values.size());
  for (std::size_t ray = 0; ray < values.size(); ++ray) {
    for (std::size_t mode = 0; mode < fitted.size(); ++mode) {
      fitted[mode] += weights_[ray * fitted.size() + mode] * values[ray];
    }
  }
  return modes;
}

}  // namespace nullcone::testbeds
