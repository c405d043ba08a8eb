#pragma once

// GiNaC orders terms differently in each process. Nothing that reaches an output may depend on the
// order of an expression's operands, of an exmap or of an exset.

#include <ginac/ginac.h>

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace nullcone::codegen {

using GiNaC::ex;

/// One name is one symbol, wherever it is asked for.
ex real_symbol(const std::string& name);
/// Its conjugate is a second symbol, named "conj(name)".
ex complex_symbol(const std::string& name);
ex make_symbol(const std::string& name, bool real);

bool is_symbol(const ex& e);
bool is_real_symbol(const ex& symbol);
/// Whether this is the second symbol of a complex pair.
bool is_conjugate_symbol(const ex& symbol);
std::string name_of(const ex& symbol);

/// The complex conjugate, with functions on their principal branches.
ex conj(const ex& e);

/// `e` and all that it is made of.
GiNaC::exset parts_of(const ex& e);
/// Sorted by name.
std::vector<ex> symbols_in(const ex& e);

/// Replaces, all at once, each symbol for which `rule` gives a value.
ex substitute(const ex& e, const std::function<std::optional<ex>(const ex& symbol)>& rule);
ex substitute(const ex& e, const GiNaC::exmap& values);

/// A derivative that has outgrown its limit.
class TooLarge : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The derivative by the chain rule, given that of each symbol. Sums are not multiplied out.
/// Throws TooLarge rather than exhaust the memory.
ex differentiate(const ex& e, const std::function<ex(const ex& symbol)>& derivative_of);
/// With every other symbol fixed, even the conjugate of this one.
ex partial(const ex& e, const ex& symbol);

/// An expression as sum(coefficients[k] * unknowns[k]) + rest.
struct LinearForm {
  std::vector<ex> coefficients;
  ex rest;
};

/// Empty if `e` is not linear in the symbols `unknowns`. Sums are not multiplied out.
std::optional<LinearForm> split_linear(const ex& e, const std::vector<ex>& unknowns);

/// Whether an expression of rational functions, roots, exp, log, sin and cos vanishes at two fixed,
/// generic points, to 40 digits. It is quick and serves decisions in the compiler. It is no proof.
/// Throws std::domain_error or std::overflow_error if the value there is not finite, or is vast.
bool looks_zero(const ex& e);

}  // namespace nullcone::codegen
