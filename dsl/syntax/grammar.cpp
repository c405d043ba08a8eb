#include "nullcone/dsl/syntax/grammar.hpp"

#include <fmt/format.h>

#include <boost/spirit/home/x3.hpp>

#include "nullcone/dsl/limits.hpp"
#include "nullcone/dsl/text/lists.hpp"

namespace nullcone::dsl {

namespace {

namespace x3 = boost::spirit::x3;
using Iterator = const char*;

/// Collects the tree on a stack as the grammar recognizes its parts. The grammar never backtracks
/// over an action, since it commits with `>` after each opening token.
class Builder {
 public:
  explicit Builder(Location text) : text_(std::move(text)) {}

  Location locate(Iterator first, Iterator last) const {
    const char* code = text_.source->code.data();
    return {text_.source, static_cast<std::size_t>(first - code),
            static_cast<std::size_t>(last - code)};
  }

  void leaf(Kind kind, const Location& where) {
    if (kind == Kind::number) {
      check_number(where);
    } else {
      check_name_length(where);
    }
    stack_.push_back(make_node(kind, std::string(where.text()), {}, where));
  }

  /// Replaces the operands that lie inside `where` by one node.
  void gather(Kind kind, const Location& where) {
    auto first = stack_.end();
    while (first != stack_.begin() && first[-1]->where.begin >= where.begin) {
      --first;
    }
    std::vector<Expr> args(first, stack_.end());
    const bool unary = kind == Kind::negation || kind == Kind::reciprocal;
    if (args.size() == 1 && !unary) {
      return;
    }
    stack_.erase(first, stack_.end());
    std::string name;
    if (kind == Kind::call) {
      name = args.front()->text;
      args.erase(args.begin());
    }
    stack_.push_back(make_node(kind, name, std::move(args), where));
  }

  Expr result() const { return stack_.back(); }

 private:
  static void check_number(const Location& where) {
    const std::string text(where.text());
    const std::size_t e = text.find_first_of("eE");
    const double exponent = e == std::string::npos ? 0 : std::strtod(&text[e + 1], nullptr);
    if (text.size() > limits::number_length || std::abs(exponent) > limits::decimal_exponent) {
      throw SpecError(where, "this number is out of range",
                      fmt::format("Use at most {} digits and a power of ten within +-{}.",
                                  limits::number_length, limits::decimal_exponent));
    }
  }

  Location text_;
  std::vector<Expr> stack_;
};

/// Matches `parser`, then hands the text that it covered to the builder.
template <auto build, typename Parser>
auto node(Kind kind, const Parser& parser) {
  return x3::raw[parser][([kind](auto& context) {
    Builder& builder = x3::get<Builder>(context);
    const auto range = x3::_attr(context);
    Iterator last = range.end();
    while (last[-1] == ' ' || last[-1] == '\n') {
      --last;
    }
    (builder.*build)(kind, builder.locate(range.begin(), last));
  })];
}

template <typename Parser>
auto branch(Kind kind, const Parser& parser) {
  return node<&Builder::gather>(kind, parser);
}

const auto blank = x3::lit(' ') | '\n';
const auto digit = x3::char_('0', '9');
const auto letter = x3::char_('a', 'z') | x3::char_('A', 'Z') | '_';
const auto word = x3::lexeme[letter >> *(letter | digit)];
const auto decimal = x3::lexeme[((+digit >> -('.' >> *digit)) | ('.' >> +digit)) >>
                                -((x3::lit('e') | 'E') >> -(x3::lit('+') | '-') >> +digit)];
const auto quoted = x3::lexeme['"' >> *(x3::char_ - '"' - '\n') >> '"'];

constexpr const char* operand_name = "a number, a name or '('";
const x3::rule<struct SumRule> sum = operand_name;
const x3::rule<struct ProductRule> product = operand_name;
const x3::rule<struct FactorRule> factor = operand_name;
const x3::rule<struct ExponentRule> exponent = operand_name;
const x3::rule<struct AtomRule> atom = operand_name;

const auto arguments = sum > *(',' > sum);
const auto number = node<&Builder::leaf>(Kind::number, decimal);
const auto name = node<&Builder::leaf>(Kind::name, word);
const auto name_or_call = branch(Kind::call, name >> -('(' > arguments > ')'));
const auto atom_def =
    branch(Kind::index, (number | name_or_call | ('(' > sum > ')')) >> -('[' > arguments > ']'));
const auto exponent_def = branch(Kind::negation, '-' > atom) | atom;
const auto power = branch(Kind::power, atom >> -('^' > exponent));
const auto factor_def = branch(Kind::negation, '-' >> power) | power;
const auto product_def =
    branch(Kind::product, factor >> *(('*' > factor) | branch(Kind::reciprocal, '/' > factor)));
const auto signed_term = ('+' > product) | branch(Kind::negation, '-' > product);
const auto sum_def = branch(Kind::sum, (signed_term | product) >> *signed_term);

BOOST_SPIRIT_DEFINE(sum, product, factor, exponent, atom)

std::string advice_for(const Location& text, bool wants_operand) {
  const Location token = first_token(text);
  if (const std::optional<std::string> advice = advice_on_habit(token)) {
    return *advice;
  }
  if (!wants_operand) {
    return "Close every bracket, and write each product with '*'.";
  }
  return token.text() == "*" ? "Write a power with '^'."
                             : "Complete the expression, or remove the sign before this place.";
}

}  // namespace

Location first_token(const Location& text) {
  const std::string_view code = text.text();
  Iterator next = code.data();
  const Iterator last = code.data() + code.size();
  x3::parse(next, last, *blank);
  if (next == last) {
    return {text.source, text.begin, text.begin};
  }
  const std::size_t begin = text.begin + (next - code.data());
  x3::parse(next, last, word | decimal | quoted | x3::char_);
  return {text.source, begin, text.begin + (next - code.data())};
}

void check_name_length(const Location& name) {
  if (name.text().size() > limits::name_length) {
    throw SpecError(name, fmt::format("this name is over {} letters long", limits::name_length),
                    "Shorten it.");
  }
}

std::optional<std::string> advice_on_habit(const Location& token) {
  constexpr const char* comment_advice = "A comment starts with '#'.";
  static const std::pair<std::string_view, const char*> habits[] = {
      {"[{", "Group terms with round brackets."},
      {"%", comment_advice},
      {"\\", "A spec needs no backslash: write beta, and indent a line that continues another."},
      {"|", "Write |f|^2 as f*conj(f)."},
      {"'", "Write derivatives as du(f) and dr(f)."},
      {";", "A statement ends with its line, and needs no semicolon."}};
  if (token.text() == "/" && token.begin > 0 && token.source->code[token.begin - 1] == '/') {
    return comment_advice;
  }
  for (const auto& [signs, advice] : habits) {
    if (token.text().size() == 1 && is_one_of(token.text()[0], signs)) {
      return advice;
    }
  }
  return std::nullopt;
}

SpecError unexpected(Location text, const std::string& expected, const std::string& advice) {
  text = first_token(text);
  const std::string found =
      text.text().empty() ? "the end of the statement" : fmt::format("'{:.40}'", text.text());
  return {text, fmt::format("expected {}, found {}", expected, found), advice};
}

Expr parse_expression(Location& text) {
  Builder builder(text);
  Iterator next = text.text().data();
  const Iterator last = next + text.text().size();
  try {
    x3::phrase_parse(next, last, x3::with<Builder>(builder)[x3::expect[sum]], blank,
                     x3::skip_flag::dont_post_skip);
  } catch (const x3::expectation_failure<Iterator>& failure) {
    const Location rest = builder.locate(failure.where(), last);
    const bool wants_operand = failure.which().front() != '\'';
    throw unexpected(rest, wants_operand ? operand_name : "an operator or " + failure.which(),
                     advice_for(rest, wants_operand));
  }
  text = builder.locate(next, last);
  return builder.result();
}

}  // namespace nullcone::dsl
