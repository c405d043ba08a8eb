#include "nullcone/dsl/typing/extent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "nullcone/dsl/limits.hpp"
#include "nullcone/dsl/typing/rules.hpp"

namespace nullcone::dsl {

namespace {

Extent combine_operands(const Node& node) {
  const bool multiplies = node.kind == Kind::product;
  Extent extent{0, 0, 0, 1, multiplies ? 1.0 : 0.0};
  for (const Expr& arg : node.args) {
    const Extent& part = arg->extent;
    extent.depth = std::max(extent.depth, part.depth + 1);
    extent.derivatives = std::max(extent.derivatives, part.derivatives);
    extent.degree = multiplies ? extent.degree + part.degree : std::max(extent.degree, part.degree);
    extent.operations += part.operations;
    extent.monomials =
        multiplies ? extent.monomials * part.monomials : extent.monomials + part.monomials;
  }
  return extent;
}

void require_within(const Node& node, double found, double limit, const char* what) {
  if (found > limit) {
    throw SpecError(
        node.where,
        fmt::format("written out, this has {} {:.0f}; the limit is {}", what, found, limit),
        "Simplify it, or the definitions that it uses.");
  }
}

}  // namespace

double multinomial_size(double terms, double n) {
  double size = 1;
  for (int k = 1; k <= n; ++k) {
    size *= (terms + k - 1) / k;
  }
  return size;
}

void require_expandable(double monomials, const Location& where) {
  if (monomials > limits::monomials) {
    throw SpecError(where,
                    fmt::format("multiplied out, this has some {:.3g} terms; the limit is {}",
                                monomials, limits::monomials),
                    "Simplify it, or lower the powers of its sums.");
  }
}

void measure_extent(Node& node) {
  if (node.args.empty()) {
    return;
  }
  Extent extent = combine_operands(node);
  const Extent& first = node.args[0]->extent;
  if (node.kind == Kind::power) {
    const double n = std::ceil(std::abs(constant_value(node.args[1]).value_or(1)));
    extent.degree = first.degree * std::max(n, 1.0);
    extent.monomials = multinomial_size(first.monomials, std::max(n, 1.0));
  } else if (node.kind == Kind::definition) {
    extent.monomials = first.monomials;
  } else if (is_derivative(node)) {
    // The product rule makes a term for each factor, but powers and numbers make few.
    const double spread = std::min({first.degree, first.operations, 3.0});
    extent.derivatives += 1;
    extent.operations *= spread;
    extent.monomials *= spread;
  }
  require_within(node, extent.depth, limits::depth, "a depth of");
  require_within(node, extent.derivatives, limits::derivatives, "derivatives of order");
  require_within(node, extent.degree, limits::degree, "a degree of");
  require_within(node, extent.operations, limits::operations, "a size, in operations, of");
  node.extent = extent;
}

}  // namespace nullcone::dsl
