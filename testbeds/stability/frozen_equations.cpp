#include "nullcone/testbeds/stability/frozen_equations.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <numbers>

namespace nullcone::testbeds {

namespace {

using Complex = FrozenEquations::Complex;
using Matrix = Eigen::MatrixXcd;

/// The equations' terms on one cone, for a mode that goes as `outward` to the power of the shell.
Matrix symbol(int size, const std::vector<FrozenEquations::Term>& terms, bool old_cone,
              Complex outward, double along_q, double along_p) {
  Matrix matrix = Matrix::Zero(size, size);
  const Complex radial = std::log(outward);
  for (const FrozenEquations::Term& term : terms) {
    if (term.old_cone == old_cone) {
      const Complex angular(0, term.column * along_q + term.row * along_p);
      matrix(term.equation, term.field) +=
          term.weight * std::exp(1.0 * term.shell * radial + angular);
    }
  }
  return matrix;
}

}  // namespace

FrozenEquations::FrozenEquations(int size, std::vector<Term> terms)
    : size_(size), terms_(std::move(terms)) {
  for (int equation = 0; equation < size; ++equation) {
    if (std::ranges::any_of(terms_,
                            [&](const Term& t) { return t.equation == equation && t.old_cone; })) {
      stepping_.push_back(equation);
    }
  }
}

// With N new + O old = 0, the factors are the eigenvalues of -O N^-1. Only its block for the
// stepping equations counts, and that block is well scaled however the other fields are.
std::vector<Complex> FrozenEquations::growth_factors(const Wave& wave) const {
  const auto on = [&](bool old_cone) {
    return symbol(size_, terms_, old_cone, std::polar(1.0, wave.radial), wave.along_q,
                  wave.along_p);
  };
  const Matrix step = -on(true).lazyProduct(on(false).inverse().eval());
  const Matrix block = step(stepping_, stepping_);
  const Eigen::VectorXcd factors = Eigen::ComplexEigenSolver<Matrix>(block, false).eigenvalues();
  return {factors.begin(), factors.end()};
}

double FrozenEquations::largest_growth(const Wave& wave) const {
  double largest = 0;
  for (const Complex factor : growth_factors(wave)) {
    largest = std::isfinite(std::abs(factor)) ? std::max(largest, std::abs(factor)) : HUGE_VAL;
  }
  return largest;
}

// The march's own modes are the zeros of det N. Those outside a circle are counted by how much less
// det N winds round it than round a far larger one.
bool FrozenEquations::march_amplifies(double along_q, double along_p, double factor) const {
  const auto winding = [&](double radius, int points) {
    const auto determinant = [&](int k) {
      const Complex outward = std::polar(radius, 2 * std::numbers::pi * k / points);
      Matrix matrix = symbol(size_, terms_, false, outward, along_q, along_p);
      matrix.rowwise().normalize();
      return matrix.determinant();
    };
    double angle = 0;
    Complex last = determinant(0);
    for (int k = 1; k <= points; ++k) {
      const Complex next = determinant(k);
      angle += std::remainder(std::arg(next) - std::arg(last), 2 * std::numbers::pi);
      last = next;
    }
    return std::lround(angle / (2 * std::numbers::pi));
  };
  return winding(factor, static_cast<int>(4 * size_ / (factor - 1))) != winding(1e9, 8 * size_);
}

}  // namespace nullcone::testbeds
