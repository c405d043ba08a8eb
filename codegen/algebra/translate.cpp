#include "nullcone/codegen/algebra/translate.hpp"

#include <limits>

#include "nullcone/codegen/algebra/bounds.hpp"
#include "nullcone/dsl/text/decimal.hpp"

namespace nullcone::codegen {

namespace {

using dsl::Kind;

ex exact_number(const std::string& literal) {
  const dsl::Decimal number = dsl::split_decimal(literal);
  return GiNaC::numeric(number.digits.c_str()) * GiNaC::numeric(10).power(number.exponent);
}

ex raised(const ex& base, const ex& exponent, const dsl::Location& where) {
  if (!exponent.info(GiNaC::info_flags::rational)) {
    throw dsl::SpecError(where, "an exponent must be a whole number or a fraction",
                         "Write a^f as exp(f*log(a)).");
  }
  return GiNaC::pow(base, exponent);
}

ex within_doubles(const ex& e) {
  if (GiNaC::is_exactly_a<GiNaC::numeric>(e) &&
      abs(GiNaC::ex_to<GiNaC::numeric>(e)) > std::numeric_limits<double>::max()) {
    throw std::overflow_error("a number is too large");
  }
  return e;
}

}  // namespace

Translator::Translator(Derivation derive, Extension extension)
    : derive_(std::move(derive)),
      extension_(std::move(extension)),
      values_{{"I", GiNaC::I}, {"pi", GiNaC::Pi}} {}

void Translator::drop(const dsl::DroppedTerms& terms) {
  for (const std::string& term : terms) {
    bind(term, 0);
  }
}

ex Translator::operator()(const dsl::Expr& expr) {
  if (const auto known = done_.find(expr); known != done_.end()) {
    return known->second;
  }
  return done_[expr] = located(expr->where, [&] { return within_doubles(translate(expr)); });
}

ex Translator::translate(const dsl::Expr& expr) {
  const auto operands = [&] {
    GiNaC::exvector values;
    for (const dsl::Expr& arg : expr->args) {
      values.push_back((*this)(arg));
    }
    return values;
  };
  const auto bound = values_.find(expr->text);
  switch (expr->kind) {
    case Kind::number:
      return exact_number(expr->text);
    case Kind::name:
      return bound != values_.end() ? bound->second : make_symbol(expr->text, expr->type.real);
    case Kind::definition:
      return bound != values_.end() ? bound->second : (*this)(expr->args[0]);
    case Kind::sum:
      return GiNaC::add(operands());
    case Kind::product:
      return GiNaC::mul(operands());
    case Kind::negation:
      return -(*this)(expr->args[0]);
    case Kind::reciprocal:
      return GiNaC::pow((*this)(expr->args[0]), -1);
    case Kind::power:
      return raised((*this)(expr->args[0]), (*this)(expr->args[1]), expr->args[1]->where);
    default:
      return call(expr);
  }
}

ex Translator::call(const dsl::Expr& expr) {
  static const std::map<std::string, Derivative> derivatives{{"du", Derivative::du},
                                                             {"dr", Derivative::radial},
                                                             {"eth", Derivative::eth},
                                                             {"ethb", Derivative::ethb}};
  static const std::map<std::string, ex (*)(const ex&)> functions{
      {"conj", conj},
      {"Re", [](const ex& z) -> ex { return (z + conj(z)) / 2; }},
      {"Im", [](const ex& z) -> ex { return (z - conj(z)) / (2 * GiNaC::I); }},
      {"exp", [](const ex& z) -> ex { return GiNaC::exp(z); }},
      {"log", [](const ex& z) -> ex { return GiNaC::log(z); }},
      {"sqrt", [](const ex& z) -> ex { return GiNaC::sqrt(z); }},
      {"sin", [](const ex& z) -> ex { return GiNaC::sin(z); }},
      {"cos", [](const ex& z) -> ex { return GiNaC::cos(z); }}};
  if (const auto derivative = derivatives.find(expr->text); derivative != derivatives.end()) {
    return derive_(derivative->second, (*this)(expr->args[0]));
  }
  if (const auto function = functions.find(expr->text); function != functions.end()) {
    return function->second((*this)(expr->args[0]));
  }
  return extension_(expr, *this);
}

Calculus field_calculus(const dsl::Equations& equations, const std::string& radial_name) {
  Calculus calculus(radial_name);
  for (const dsl::Equation& equation : equations.equations) {
    calculus.declare(equation.field.name, equation.field.type);
  }
  return calculus;
}

}  // namespace nullcone::codegen
