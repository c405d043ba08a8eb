#pragma once

#include <vector>

#include "nullcone/runtime/evolution/engine.hpp"
#include "nullcone/testbeds/baseline/hand_coded_sphere.hpp"

namespace nullcone::testbeds {

/// bondi.cone under parallelogram.cone, for a constant R, written plainly by hand: std::complex,
/// and one loop for each formula. It shares no formula with the compiler, which makes it the tests'
/// oracle, and it is what the generated kernels are timed against.
class HandCodedMarch {
 public:
  /// In the order of bondi.cone.
  enum Field { beta_field, Q_field, U_field, W_field, J_field, field_count };
  enum class Terms { quasispherical, full };

  HandCodedMarch(Terms terms, runtime::Worldtube& worldtube, int radial_points, int angular_size);

  void start(double u, const runtime::VolumeData& initial);
  void step(double du);

  /// Shells and rays are numbered as in the runtime's engine. W is W/r^2.
  Complex value(Field field, int shell, std::size_t ray) const;

 private:
  using Reals = std::vector<double>;
  using Complexes = std::vector<Complex>;

  /// U has its first shell on the worldtube, and its shell i at x_i - dx/2.
  struct Cone {
    std::vector<Reals> beta;
    std::vector<Complexes> Q;
    std::vector<Complexes> U;
    std::vector<Reals> W;
    std::vector<Complexes> J;
  };

  /// Values at the centre of a cell, on every ray.
  struct Centre {
    Reals beta, beta_x, W, W_x;
    Complexes J, J_x, U, U_x;
    Complexes old_J, old_J_x;
  };

  double x(double position) const { return 0.5 + position * dx_; }
  void read_worldtube();
  void march(double du);
  void find_beta(int i);
  void find_Q(int i);
  void find_U(int i);
  void find_W(int i);
  void centre_parallelogram(int i);
  void find_J(int i, double du);

  struct Source;
  Source nonlinear_source(const HandCodedSphere::Point& at, double r, double dx_dr) const;

  bool full_;
  runtime::Worldtube& worldtube_;
  HandCodedSphere sphere_;
  int last_;
  double dx_;
  double time_ = 0;
  double R_ = 0;
  runtime::WorldtubeSlice slice_;
  Cone old_;
  Cone new_;
  Centre centre_;
};

}  // namespace nullcone::testbeds
