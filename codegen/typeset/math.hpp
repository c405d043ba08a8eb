#pragma once

#include <string>
#include <vector>

namespace nullcone::codegen {

/// A formula in LaTeX and in MathML at once, as a row of pieces between which a line may break.
class Math {
 public:
  Math() = default;

  /// A name of the language: "beta" is a Greek letter, and "N_J1" has a subscript.
  static Math name(const std::string& name);
  static Math number(const std::string& digits);
  /// One of + - = ~, where the last reads "is about".
  static Math relation(char sign);
  /// A sign that takes no space round it: one of - , / ( ) or a thin space.
  static Math mark(char sign);
  static Math eth();
  static Math delta();
  static Math fraction(const Math& above, const Math& below);

  Math& operator+=(const Math& next);
  friend Math operator+(Math a, const Math& b) { return a += b; }

  Math bracketed() const;
  Math barred() const;
  Math root() const;
  /// Scripts go on the last piece. Either may be empty.
  Math scripted(const Math& below, const Math& above) const;

  /// In letters, roughly.
  double width() const;
  bool empty() const { return pieces_.empty(); }

  /// A display, broken into lines.
  std::string latex() const;
  std::string mathml() const;

 private:
  struct Piece {
    std::string latex;
    std::string mathml;
    double width = 1;
    bool tall = false;
    int break_depth = -1;  ///< how many brackets are open, if a line may break before it
  };

  explicit Math(Piece piece) : pieces_{std::move(piece)} {}
  Piece joined() const;
  std::vector<Piece> lines() const;

  std::vector<Piece> pieces_;
};

/// `text` as LaTeX prose.
std::string latex_text(const std::string& text);

}  // namespace nullcone::codegen
