#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nullcone/dsl/text/source.hpp"
#include "nullcone/dsl/typing/fingerprint.hpp"

namespace nullcone::dsl {

/// A spin weight. Write `Spin{2}`.
enum class Spin : int {};

constexpr int weight(Spin spin) {
  return static_cast<int>(spin);
}

struct Type {
  Spin spin{};
  bool real = true;

  bool operator==(const Type&) const = default;
};

enum class Kind {
  number,   ///< `text` is the decimal literal
  name,     ///< `text`
  call,     ///< `text(args...)`
  index,    ///< `args[0][args[1], ...]`
  sum,      ///< of any number of `args`; a - b is a sum with a negation
  product,  ///< likewise; a / b is a product with a reciprocal
  negation,
  reciprocal,
  power,       ///< `args[0]^args[1]`
  definition,  ///< after typing, a use of the `let` or `term` called `text`: its value is
               ///< `args[0]`, and any further `args` are the arguments that went into it
};

/// Bounds on an expression with every definition written out.
struct Extent {
  int depth = 1;
  int derivatives = 0;  ///< nested in one another
  double degree = 1;
  double operations = 1;
  double monomials = 1;  ///< once products of sums are multiplied out
};

struct Node;
using Expr = std::shared_ptr<const Node>;

struct Node {
  Kind kind = Kind::number;
  std::string text = {};
  std::vector<Expr> args = {};
  Location where = {};

  // Scope::check fills in the rest.
  Type type = {};
  Extent extent = {};
  Fingerprint fingerprint = {};
};

Expr make_node(Kind kind, std::string text, std::vector<Expr> args, Location where);

/// The expression in the language's notation, which parses back to the same tree.
std::string to_string(const Expr& expr);

/// "real", or "complex spin 2".
std::string to_string(Type type);

/// The value of an expression that holds only numbers and arithmetic.
std::optional<double> constant_value(const Expr& expr);

}  // namespace nullcone::dsl
