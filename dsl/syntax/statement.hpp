#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "nullcone/dsl/syntax/expression.hpp"
#include "nullcone/dsl/text/lists.hpp"

namespace nullcone::dsl {

struct Word {
  std::string text;
  Location where;
};

/// One statement, read from left to right. Each reading throws a SpecError if something else comes.
/// Copy a statement to look ahead.
class Statement {
 public:
  explicit Statement(const Location& text) : whole_(text), rest_(text) {}

  const Location& where() const { return whole_; }
  /// The next word, number or sign, without taking it. Its text is empty at the end.
  Word peek() const;
  Word take();
  bool done() const { return peek().text.empty(); }

  /// Takes `tokens`, such as "=" or "to order", if they come next.
  bool accept(std::string_view tokens);
  void expect(std::string_view tokens);
  /// Takes one of `words`, and suggests the nearest if another comes.
  Word choice(const std::vector<std::string>& words);
  /// Likewise takes one of the keys of `table`, and returns its value.
  template <typename Value>
  const Value& choice(const std::map<std::string, Value>& table) {
    return table.at(choice(keys_of(table)).text);
  }

  /// `what` says what the name is for, as in "a field's name".
  Word name(const std::string& what);
  /// Names with commas between them.
  std::vector<Word> names(const std::string& what);
  Word quoted(const std::string& what);
  int integer(const std::string& what, int least, int most);
  /// An untyped expression. It ends where no operator follows.
  Expr expression();
  /// One that ends the statement. Text left over is a likelier fault than any in its type.
  Expr last_expression();

  void finish() const;

  /// How such a statement is written. Errors from here on give it as their advice.
  void set_form(std::string form) { form_ = std::move(form); }

 private:
  SpecError expected(const std::string& what) const;

  Location whole_;
  Location rest_;
  std::string form_;
};

/// A statement goes on to the next line if that is indented further or starts with an operator, or
/// if its own line ends with one or inside brackets.
std::vector<Statement> split_statements(const std::shared_ptr<const Source>& source);

/// The untyped expression that is all of `text`.
Expr parse_formula(std::string_view text);

}  // namespace nullcone::dsl
