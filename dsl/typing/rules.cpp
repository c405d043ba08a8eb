#include "nullcone/dsl/typing/rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "nullcone/dsl/limits.hpp"

namespace nullcone::dsl {

namespace {

struct Value {
  int spin = 0;
  Fingerprint fingerprint;
};

Value value_of(const Expr& expr) {
  return {weight(expr->type.spin), expr->fingerprint};
}

std::vector<Fingerprint> fingerprints(const std::vector<Expr>& args) {
  std::vector<Fingerprint> all;
  for (const Expr& arg : args) {
    all.push_back(arg->fingerprint);
  }
  return all;
}

void require_scalar(const Expr& expr, const std::string& operation) {
  if (expr->type.spin != Spin{0}) {
    throw SpecError(expr->where,
                    fmt::format("spin mismatch: {} needs spin 0, but this has spin {}", operation,
                                weight(expr->type.spin)),
                    "Only a quantity of spin 0, such as J*conj(J), is the same in every dyad.");
  }
}

/// The fingerprint would call the result real.
void refuse_negative(const Expr& expr, const std::string& operation) {
  if (constant_value(expr).value_or(0) < 0) {
    throw SpecError(expr->where, fmt::format("{} of this negative number is not real", operation),
                    "Write it with the imaginary unit I, as in I*sqrt(2).");
  }
}

Value sum(const std::vector<Expr>& terms) {
  const auto first = std::find_if_not(terms.begin(), terms.end(), is_literal_zero);
  Value total{first == terms.end() ? 0 : weight((*first)->type.spin), {}};
  for (const Expr& term : terms) {
    if (weight(term->type.spin) != total.spin && !is_literal_zero(term)) {
      throw SpecError(term->where,
                      fmt::format("spin mismatch: this term has spin {}, but '{:.60}' has spin {}",
                                  weight(term->type.spin), to_string(*first), total.spin),
                      "The terms of a sum have one spin. eth raises it by 1, ethb lowers it by 1 "
                      "and conj negates it.");
    }
    total.fingerprint = total.fingerprint + term->fingerprint;
  }
  return total;
}

Value product(const std::vector<Expr>& factors) {
  Value total{0, {1, 0}};
  for (const Expr& factor : factors) {
    total.spin += weight(factor->type.spin);
    total.fingerprint = total.fingerprint * factor->fingerprint;
  }
  return total;
}

Value whole_power(const Expr& base, int exponent) {
  if (exponent <= 0 && base->fingerprint == Fingerprint{}) {
    throw SpecError(base->where, "this divides by zero", "The divisor vanishes identically.");
  }
  return {exponent * weight(base->type.spin), pow(base->fingerprint, exponent)};
}

Value power(const Expr& base, const Expr& exponent) {
  const std::optional<double> value = constant_value(exponent);
  if (!value) {
    throw SpecError(exponent->where, "an exponent must be a number",
                    "Write e^f as exp(f), and a^f as exp(f*log(a)).");
  }
  if (!(std::abs(*value) <= limits::exponent)) {
    throw SpecError(exponent->where, fmt::format("the exponent {} is out of range", *value),
                    fmt::format("Keep it within +-{}.", limits::exponent));
  }
  const int whole = static_cast<int>(std::lround(*value));
  const Fingerprint size{static_cast<std::uint64_t>(std::abs(whole))};
  if (exponent->fingerprint == (whole < 0 ? -size : size)) {
    return whole_power(base, whole);
  }
  require_scalar(base, "a fractional power");
  refuse_negative(base, "a fractional power");
  return {0, Fingerprint::of_call("^", "^", fingerprints({base, exponent}))};
}

Value angular_derivative(const std::string& name, const Expr& arg) {
  const std::string other = name == "eth" ? "ethb" : "eth";
  const int spin = weight(arg->type.spin) + (name == "eth" ? 1 : -1);
  Expr inner = arg;
  while (inner->kind == Kind::definition) {
    inner = inner->args[0];
  }
  // On spin 0 the two commute, and make a real operator.
  if (spin == 0 && inner->kind == Kind::call && inner->text == other) {
    return {0, Fingerprint::of_call("laplacian", "laplacian", fingerprints(inner->args))};
  }
  return {spin, Fingerprint::of_call(name, other, {arg->fingerprint})};
}

Value call(const std::string& name, const Expr& arg) {
  const Value value = value_of(arg);
  if (name == "conj") {
    return {-value.spin, conj(value.fingerprint)};
  }
  if (name == "eth" || name == "ethb") {
    return angular_derivative(name, arg);
  }
  if (name != "du" && name != "dr") {
    require_scalar(arg, name);
  }
  if (name == "sqrt" || name == "log") {
    refuse_negative(arg, name);
  }
  if (name == "Re" || name == "Im") {
    return {0, {name == "Re" ? value.fingerprint.re : value.fingerprint.im, 0}};
  }
  return {value.spin, Fingerprint::of_call(name, name, {value.fingerprint})};
}

Value operation(const Node& node) {
  switch (node.kind) {
    case Kind::number:
      return {0, Fingerprint::of_number(node.text)};
    case Kind::call:
      return call(node.text, node.args[0]);
    case Kind::sum:
      return sum(node.args);
    case Kind::product:
      return product(node.args);
    case Kind::negation:
      return {weight(node.args[0]->type.spin), -node.args[0]->fingerprint};
    case Kind::reciprocal:
      return whole_power(node.args[0], -1);
    case Kind::power:
      return power(node.args[0], node.args[1]);
    default:
      return value_of(node.args[0]);
  }
}

}  // namespace

const std::vector<std::string>& builtin_functions() {
  static const std::vector<std::string> names{"conj", "Re",  "Im", "exp", "log", "sqrt",
                                              "sin",  "cos", "du", "dr",  "eth", "ethb"};
  return names;
}

bool is_derivative(const Node& node) {
  return node.kind == Kind::call &&
         (node.text == "du" || node.text == "dr" || node.text == "eth" || node.text == "ethb");
}

bool is_literal_zero(const Expr& expr) {
  return expr->fingerprint == Fingerprint{} && constant_value(expr) == 0.0;
}

void infer_type(Node& node) {
  const Value value = operation(node);
  node.fingerprint = value.fingerprint;
  node.type = {Spin{value.spin}, value.spin == 0 && value.fingerprint.im == 0};
}

void impose_type(Node& node, Type type) {
  node.type = type;
  node.fingerprint = Fingerprint::of_call(node.text, node.text, fingerprints(node.args));
  if (type.real) {
    node.fingerprint.im = 0;
  } else if (node.fingerprint.im == 0) {
    node.fingerprint = node.fingerprint * Fingerprint::of_name(node.text, false);
  }
}

}  // namespace nullcone::dsl
