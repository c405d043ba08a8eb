#include "nullcone/codegen/infinity/expansion.hpp"

#include <fmt/format.h>

namespace nullcone::codegen {

namespace {

constexpr int most_growth = 5;

dsl::SpecError no_series(const dsl::Location& where) {
  return {where, "this is no power series in 1/r at infinity",
          "Take out logarithms and fractional powers of r, and divisors that vanish there."};
}

}  // namespace

ex term_at_infinity(const ex& e, const Calculus& calculus, const dsl::Location& where) {
  const ex s = calculus.radial();
  const std::optional<Scaled> scaled = regularize(e, s);
  if (!scaled) {
    throw no_series(where);
  }
  if (scaled->growth > most_growth) {
    throw dsl::SpecError(where, fmt::format("this grows as r^{} at infinity", scaled->growth),
                         fmt::format("Lower its power of r: the limit is r^{}.", most_growth));
  }
  ex term = scaled->growth < 0 ? 0 : scaled->regular;
  for (int k = 1; k <= scaled->growth; ++k) {
    term = calculus.derive(Derivative::radial, term) / k;
  }
  const auto at_infinity = [&](const ex& symbol) -> std::optional<ex> {
    if (const std::optional<Jet> jet = calculus.jet(symbol)) {
      return GiNaC::factorial(jet->radial) * symbol;
    }
    return symbol.is_equal(s) ? std::optional<ex>(0) : std::nullopt;
  };
  try {
    return substitute(term, at_infinity);
  } catch (const std::domain_error&) {
    throw no_series(where);
  }
}

}  // namespace nullcone::codegen
