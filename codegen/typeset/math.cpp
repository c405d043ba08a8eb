#include "nullcone/codegen/typeset/math.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace nullcone::codegen {

namespace {

constexpr double line_width = 66;
constexpr double script_size = 0.7;

const std::map<std::string, std::string>& greek_letters() {
  static const std::map<std::string, std::string> letters{
      {"alpha", "α"}, {"beta", "β"},  {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ϵ"},
      {"zeta", "ζ"},  {"eta", "η"},   {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},
      {"mu", "μ"},    {"nu", "ν"},    {"xi", "ξ"},    {"pi", "π"},    {"rho", "ρ"},
      {"sigma", "σ"}, {"tau", "τ"},   {"phi", "ϕ"},   {"chi", "χ"},   {"psi", "ψ"},
      {"omega", "ω"}, {"Gamma", "Γ"}, {"Delta", "Δ"}, {"Theta", "Θ"}, {"Lambda", "Λ"},
      {"Sigma", "Σ"}, {"Phi", "Φ"},   {"Psi", "Ψ"},   {"Omega", "Ω"}};
  return letters;
}

}  // namespace

Math Math::name(const std::string& name) {
  const std::size_t split = name.find_first_of("_0123456789");
  if (split != std::string::npos && split > 0 && name.substr(split) != "_") {
    const std::string rest = name.substr(split + (name[split] == '_' ? 1 : 0));
    const bool letter_and_digit = rest.size() == 2 && std::isdigit(rest[1]) != 0;
    const Math below = letter_and_digit ? Math::name(rest.substr(0, 1)) + number(rest.substr(1))
                                        : Math::name(rest);
    return Math::name(name.substr(0, split)).scripted(below, {});
  }
  if (const auto greek = greek_letters().find(name); greek != greek_letters().end()) {
    return Math({"\\" + name + " ", "<mi>" + greek->second + "</mi>"});
  }
  if (name.find_first_not_of("0123456789") == std::string::npos) {
    return number(name);
  }
  // A name holds only letters, digits and underscores.
  return Math({name.size() == 1 && name != "_" ? name : "\\mathrm{" + latex_text(name) + "}",
               "<mi>" + name + "</mi>", 0.3 + 0.8 * static_cast<double>(name.size())});
}

Math Math::number(const std::string& digits) {
  const std::size_t e = digits.find_first_of("eE");
  if (e != std::string::npos) {
    const Math times({"\\times ", "<mo>×</mo>", 2});
    return number(digits.substr(0, e)) + times +
           number("10").scripted({}, number(digits.substr(e + 1)));
  }
  return Math({digits, "<mn>" + digits + "</mn>", 0.8 * static_cast<double>(digits.size())});
}

Math Math::relation(char sign) {
  const std::string plain(1, sign);
  const std::string shown = sign == '-' ? "−" : sign == '~' ? "≈" : plain;
  return Math({sign == '~' ? " \\approx " : " " + plain + " ",
               "<mo form=\"infix\">" + shown + "</mo>", 2, false, 0});
}

Math Math::mark(char sign) {
  if (sign == ' ') {
    return Math({"\\,", "<mspace width=\"0.17em\"/>", 0.3});
  }
  const std::string plain(1, sign);
  return Math({"{" + plain + "}",
               fmt::format(R"(<mo stretchy="false" lspace="0" rspace="0">{}</mo>)",
                           sign == '-' ? "−" : plain),
               sign == '-' ? 1.2 : 0.6});
}

Math Math::eth() {
  return Math({"\\eth ", "<mi mathvariant=\"normal\">ð</mi>"});
}

Math Math::delta() {
  return Math({"\\Delta ", "<mi mathvariant=\"normal\">Δ</mi>", 1.3});
}

Math Math::fraction(const Math& above, const Math& below) {
  const Piece top = above.joined();
  const Piece bottom = below.joined();
  return Math({fmt::format("\\frac{{{}}}{{{}}}", top.latex, bottom.latex),
               fmt::format("<mfrac>{}{}</mfrac>", top.mathml, bottom.mathml),
               std::max(top.width, bottom.width) + 0.5, true});
}

Math& Math::operator+=(const Math& next) {
  pieces_.insert(pieces_.end(), next.pieces_.begin(), next.pieces_.end());
  return *this;
}

Math::Piece Math::joined() const {
  Piece whole{"", "", 0};
  for (const Piece& piece : pieces_) {
    whole.latex += piece.latex;
    whole.mathml += piece.mathml;
    whole.width += piece.width;
    whole.tall = whole.tall || piece.tall;
  }
  whole.mathml = pieces_.size() == 1 ? whole.mathml : "<mrow>" + whole.mathml + "</mrow>";
  return whole;
}

double Math::width() const {
  return joined().width;
}

// Brackets have a fixed size, as a pair may span lines. The empty <mi> keeps that size under a
// script.
Math Math::bracketed() const {
  const bool tall = joined().tall;
  const auto bracket = [&](char sign) {
    return !tall ? mark(sign)
                 : Math({fmt::format("\\bigg{}{}", sign == '(' ? 'l' : 'r', sign),
                         fmt::format(
                             R"(<mrow><mo minsize="2.2em" maxsize="2.2em">{}</mo><mi></mi></mrow>)",
                             sign),
                         1.1, true});
  };
  Math inner = *this;
  for (Piece& piece : inner.pieces_) {
    piece.break_depth += piece.break_depth < 0 ? 0 : 1;
  }
  return bracket('(') + inner + bracket(')');
}

Math Math::barred() const {
  Piece piece = joined();
  const bool letter = piece.width < 1.5;
  piece.latex = fmt::format("{{\\{}{{{}}}}}", letter ? "bar" : "overline", piece.latex);
  // Browsers set an accent so low that it is lost on a capital.
  piece.mathml = fmt::format(
      R"(<mrow style="border-top:.05em solid;padding-top:.12em;margin:0 .04em">{}</mrow>)",
      piece.mathml);
  return Math(piece);
}

Math Math::root() const {
  const Piece piece = joined();
  return Math({"\\sqrt{" + piece.latex + "}", "<msqrt>" + piece.mathml + "</msqrt>",
               piece.width + 1.5, piece.tall});
}

Math Math::scripted(const Math& below, const Math& above) const {
  Math result = *this;
  Piece& last = result.pieces_.back();
  const Piece low = below.joined();
  const Piece high = above.joined();
  last.latex = "{" + last.latex + "}" + (below.empty() ? "" : "_{" + low.latex + "}") +
               (above.empty() ? "" : "^{" + high.latex + "}");
  last.mathml =
      fmt::format("<{0}>{1}{2}{3}</{0}>",
                  below.empty()   ? "msup"
                  : above.empty() ? "msub"
                                  : "msubsup",
                  last.mathml, below.empty() ? "" : low.mathml, above.empty() ? "" : high.mathml);
  last.width += script_size * std::max(low.width, high.width);
  return result;
}

// Each line ends at the sign that best trades a full line against few open brackets.
std::vector<Math::Piece> Math::lines() const {
  constexpr double cost_of_bracket = 16;
  std::vector<Piece> result;
  for (auto start = pieces_.begin(); start != pieces_.end();) {
    auto best = pieces_.end();
    double best_score = -HUGE_VAL;
    double width = 0;
    auto next = start;
    for (; next != pieces_.end() && (width <= line_width || best == pieces_.end()); ++next) {
      const double score = width - cost_of_bracket * next->break_depth;
      if (next != start && next->break_depth >= 0 && score > best_score) {
        best = next;
        best_score = score;
      }
      width += next->width;
    }
    const auto end = next == pieces_.end() && width <= line_width ? next : best;
    Math line;
    line.pieces_.assign(start, end);
    result.push_back(line.joined());
    start = end;
  }
  return result;
}

std::string Math::latex() const {
  std::string body;
  for (const Piece& line : lines()) {
    body += (body.empty() ? "&" : " \\\\\n&\\qquad{}") + line.latex;
  }
  return "\\begin{flalign*}\n" + body + " &\n\\end{flalign*}\n";
}

std::string Math::mathml() const {
  std::string body;
  for (const Piece& line : lines()) {
    body +=
        fmt::format(R"(<mtr><mtd style="text-align:left;padding:.2em 0 .2em {}em">{}</mtd></mtr>)",
                    body.empty() ? 0 : 2, line.mathml);
  }
  return R"(<math display="block"><mtable displaystyle="true" columnalign="left">)" + body +
         "</mtable></math>";
}

std::string latex_text(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) {
      escaped += {'\\', letter};
    } else if (std::string_view("\\^~<>|\"").find(letter) != std::string_view::npos) {
      escaped += fmt::format("\\texttt{{\\char{}}}", static_cast<int>(letter));
    } else {
      escaped += letter >= ' ' && letter <= '~' ? letter : '?';
    }
  }
  return escaped;
}

}  // namespace nullcone::codegen
