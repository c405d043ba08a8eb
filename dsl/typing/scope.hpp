#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "nullcone/dsl/syntax/statement.hpp"

namespace nullcone::dsl {

/// Gives the type of a call from its typed arguments, or throws a SpecError.
using TypeRule = std::function<Type(const std::vector<Expr>& args)>;

/// The names that an expression may use. Every scope has I, pi, conj, Re, Im, exp, log, sqrt, sin,
/// cos, du, dr, eth and ethb. Copy a scope to add names for a while.
class Scope {
 public:
  Scope();

  /// A name that stands for itself, such as a field or a coordinate. A built-in has no location.
  void declare(const Word& name, Type type);
  void declare_function(const Word& name, std::size_t arity, TypeRule rule);
  /// A name for the typed expression `value`.
  void define(const Word& name, const Expr& value);
  /// A function whose untyped `body` is typed afresh at each call.
  void define_function(const Word& name, const std::vector<Word>& parameters, const Expr& body);

  bool contains(const std::string& name) const { return entries_.contains(name); }

  /// A typed copy of an untyped expression.
  Expr check(const Expr& expr) const;
  /// Likewise, for a formula of a scheme, which is real and has no derivative. `what` names it.
  Expr check_plain(const Expr& expr, const std::string& what) const;

  /// Reads what follows the word `let`: `K = ...` or `f(a, b) = ...`. Returns the typed name, or
  /// null for a function.
  Expr read_let(Statement& statement);

 private:
  struct Entry {
    Location where;
    Expr value = {};  ///< of a plain name
    std::size_t arity = 0;
    TypeRule rule = {};
    std::vector<std::string> parameters = {};
    Expr body = {};
  };
  class Checker;

  void add(const Word& name, Entry entry);

  std::map<std::string, std::shared_ptr<const Entry>> entries_;
  /// Copies share the count, so that it bounds the work on a whole spec.
  std::shared_ptr<int> typed_nodes_ = std::make_shared<int>(0);
};

/// Throws unless the typed `expr` has the spin of `type`, and is real if that is. A literal 0 has
/// every type. `what` names the thing whose type it must have.
void require_type(const Expr& expr, Type type, const std::string& what);

/// Reads `real`, `complex` or `complex spin N`.
Type read_type(Statement& statement);

}  // namespace nullcone::dsl
