#pragma once

#include "nullcone/codegen/proofs/exact/atoms.hpp"

namespace nullcone::codegen {

/// Decides in exact arithmetic whether an expression vanishes identically.
///
/// An expression becomes a polynomial in atoms: its symbols, exponentials, logarithms, and each sum
/// that is divided by or put under a root. Clearing denominators and writing out whole powers of
/// those sums then leaves nothing if it vanishes. Sines and cosines count as exponentials, and the
/// unit vector and the dyad obey their identities. A root of a perfect square takes the sign that
/// it has at one sample point. Nothing else rests on floating point.
///
/// What it calls zero is zero. It can miss an identity between different roots or logarithms.
class ExactAlgebra {
 public:
  /// Some seconds' worth of products of terms.
  static constexpr std::size_t usual_work = 5'000'000;

  /// `spell` writes a symbol in the language's notation.
  explicit ExactAlgebra(std::function<std::string(const ex& symbol)> spell = name_of);

  /// Past this many further products of terms, any call throws Undecided.
  void allow_work(std::size_t products) { allowed_ = work_ + products; }
  std::size_t work() const { return work_; }

  /// If `value` is a power of one atom, texts will call it `name`.
  void call(const ex& value, const std::string& name);

  Polynomial expand(const ex& e);
  bool is_zero(const Polynomial& p) { return cleared(p).sum.empty(); }
  bool is_zero(const ex& e) { return is_zero(expand(e)); }

  /// With each named root in place of the top term of its square, as K^2 - 1 for J*conj(J).
  Polynomial reduced(Polynomial p);
  /// The form with the fewest terms of those known.
  Polynomial shortest(const Polynomial& p);
  ex simplify(const ex& e) { return meaning(shortest(expand(e))); }

  const Atoms& atoms() const { return atoms_; }

 private:
  /// factor * sum, where `sum` holds no sum atom but to a power between 0 and 1.
  struct Cleared {
    Monomial factor;
    Polynomial sum;
  };

  Polynomial translate(const ex& e);
  Polynomial leaf(const ex& e);
  Polynomial function(const ex& e);
  Polynomial exponential(const Polynomial& argument);
  Polynomial power(const Polynomial& base, const numeric& exponent);
  Polynomial root(const numeric& positive, const numeric& exponent);
  std::optional<Polynomial> square_root(const Polynomial& p);
  Polynomial atom(Atom::Kind kind, const Polynomial& argument, const numeric& exponent);
  Polynomial times(const Polynomial& a, const Polynomial& b);
  Polynomial written_out(const Polynomial& p);
  Cleared cleared(Polynomial p);
  ex meaning(const Polynomial& p);
  void know_the_sphere();
  void spend(std::size_t products);

  std::function<std::string(const ex&)> spell_;
  Atoms atoms_;
  std::map<ex, Polynomial, GiNaC::ex_is_less> known_;
  std::size_t work_ = 0;
  std::size_t allowed_ = usual_work;
};

}  // namespace nullcone::codegen
