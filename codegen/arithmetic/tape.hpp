#pragma once

#include <map>
#include <tuple>

#include "nullcone/codegen/arithmetic/program.hpp"

namespace nullcone::codegen {

/// The result of an operation, or its negative. Signs ride along, so that a and -a share their
/// work.
struct Real {
  int operation = -1;  ///< -1 for zero
  bool negated = false;

  bool is_zero() const { return operation < 0; }
  Real operator-() const { return {operation, !negated && !is_zero()}; }
  auto operator<=>(const Real&) const = default;
};

struct Pair {
  Real re;
  Real im;

  bool is_real() const { return im.is_zero(); }
  Pair conjugate() const { return {re, -im}; }
  auto operator<=>(const Pair&) const = default;
};

/// Records real operations, each only once, and folds those on constants.
class Tape {
 public:
  Real constant(double value);
  Real input(int index, Part part, bool uniform);
  Real add(Real a, Real b);
  Real multiply(Real a, Real b);
  Real apply(Opcode function, Real a, Real b = {});
  /// Does what an operation of another tape does, with these operands.
  Real repeat(const Operation& operation, Real a, Real b);

  Pair add(Pair a, Pair b) { return {add(a.re, b.re), add(a.im, b.im)}; }
  Pair multiply(Pair a, Pair b);
  Pair apply(Opcode function, Pair z);

  bool is_uniform(Pair z) const;
  void name(Real value, const std::string& text);

  /// The operation that has this value, sign and all.
  int settle(Real value);

  /// Fills in the operations that `program.results` need, each close to its first use.
  void finish(Program& program) const;

 private:
  Real record(Operation operation);
  std::optional<double> constant_of(Real value) const;
  Real norm(Pair z) { return add(multiply(z.re, z.re), multiply(z.im, z.im)); }

  std::vector<Operation> operations_;
  std::map<std::tuple<Opcode, int, int, double, int, Part>, int> places_;
};

}  // namespace nullcone::codegen
