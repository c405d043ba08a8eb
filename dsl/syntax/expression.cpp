#include "nullcone/dsl/syntax/expression.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <functional>
#include <numeric>

namespace nullcone::dsl {

namespace {

enum class Binding { sum, negation, product, power, atom };

Binding binding(const Expr& expr) {
  switch (expr->kind) {
    case Kind::sum:
      return Binding::sum;
    case Kind::negation:
      return Binding::negation;
    case Kind::product:
    case Kind::reciprocal:
      return Binding::product;
    case Kind::power:
      return Binding::power;
    default:
      return Binding::atom;
  }
}

std::string operand(const Expr& expr, Binding least) {
  return binding(expr) < least ? "(" + to_string(expr) + ")" : to_string(expr);
}

std::string list(const std::vector<Expr>& args, std::size_t first) {
  std::string text;
  for (std::size_t k = first; k < args.size(); ++k) {
    text += (k > first ? ", " : "") + to_string(args[k]);
  }
  return text;
}

std::string sum_text(const std::vector<Expr>& terms) {
  std::string text = operand(terms[0], Binding::negation);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    const bool minus = terms[k]->kind == Kind::negation;
    text +=
        (minus ? " - " : " + ") + operand(minus ? terms[k]->args[0] : terms[k], Binding::product);
  }
  return text;
}

std::string product_text(const std::vector<Expr>& factors) {
  std::string text = operand(factors[0], Binding::power);
  for (std::size_t k = 1; k < factors.size(); ++k) {
    const bool over = factors[k]->kind == Kind::reciprocal;
    text += (over ? "/" : "*") + operand(over ? factors[k]->args[0] : factors[k], Binding::power);
  }
  return text;
}

}  // namespace

Expr make_node(Kind kind, std::string text, std::vector<Expr> args, Location where) {
  return std::make_shared<Node>(Node{kind, std::move(text), std::move(args), std::move(where)});
}

std::string to_string(const Expr& expr) {
  const std::vector<Expr>& args = expr->args;
  switch (expr->kind) {
    case Kind::call:
      return expr->text + "(" + list(args, 0) + ")";
    case Kind::definition:
      return args.size() == 1 ? expr->text : expr->text + "(" + list(args, 1) + ")";
    case Kind::index:
      return operand(args[0], Binding::atom) + "[" + list(args, 1) + "]";
    case Kind::sum:
      return sum_text(args);
    case Kind::product:
      return product_text(args);
    case Kind::negation:
      return "-" + operand(args[0], Binding::product);
    case Kind::reciprocal:
      return "1/" + operand(args[0], Binding::power);
    case Kind::power:
      return operand(args[0], Binding::atom) + "^" + operand(args[1], Binding::atom);
    default:
      return expr->text;
  }
}

std::string to_string(Type type) {
  return type.real ? "real" : fmt::format("complex spin {}", weight(type.spin));
}

std::optional<double> constant_value(const Expr& expr) {
  if (expr->kind == Kind::definition) {
    return constant_value(expr->args[0]);
  }
  std::vector<double> values;
  for (const Expr& arg : expr->args) {
    const std::optional<double> value = constant_value(arg);
    if (!value) {
      return std::nullopt;
    }
    values.push_back(*value);
  }
  switch (expr->kind) {
    case Kind::number: {
      double value = 0;
      std::from_chars(expr->text.data(), expr->text.data() + expr->text.size(), value);
      return value;
    }
    case Kind::sum:
      return std::accumulate(values.begin(), values.end(), 0.0);
    case Kind::product:
      return std::accumulate(values.begin(), values.end(), 1.0, std::multiplies<>());
    case Kind::negation:
      return -values[0];
    case Kind::reciprocal:
      return 1 / values[0];
    case Kind::power:
      return std::pow(values[0], values[1]);
    default:
      return std::nullopt;
  }
}

}  // namespace nullcone::dsl
