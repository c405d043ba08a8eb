#pragma once

#include <complex>
#include <vector>

namespace nullcone::testbeds {

/// A Fourier mode, by its change of phase from one grid point to the next.
struct Wave {
  double radial = 0;
  double along_q = 0;
  double along_p = 0;
};

/// The linear difference equations in one cell. A complex field and its conjugate count as two.
class FrozenEquations {
 public:
  using Complex = std::complex<double>;

  struct Term {
    int equation = 0;
    int field = 0;
    bool old_cone = false;
    int shell = 0;
    int column = 0;
    int row = 0;
    Complex weight;
  };

  FrozenEquations(int size, std::vector<Term> terms);

  /// The factors by which one step multiplies the wave.
  std::vector<Complex> growth_factors(const Wave& wave) const;
  double largest_growth(const Wave& wave) const;

  /// Whether the march outwards along one cone multiplies some error of these angular phases by
  /// more than `factor` at each radial step. This is where the CFL condition comes from.
  bool march_amplifies(double along_q, double along_p, double factor) const;

 private:
  int size_;
  std::vector<Term> terms_;
  std::vector<int> stepping_;  ///< the equations that reach the old cone
};

}  // namespace nullcone::testbeds
