#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/sphere/modes.hpp"
#include "nullcone/testbeds/robinson_trautman/history.hpp"

namespace nullcone::testbeds {

/// One term, Re(amplitude Y_lm), of the initial F.
struct Distortion {
  int l;
  int m;
  runtime::Complex amplitude;
};

/// The modes of 1 plus the distortions.
runtime::Modes distorted_sphere(const std::vector<Distortion>& distortions, int l_max);

double bondi_mass(const runtime::Modes& shape);

/// How well a solution keeps the conservation laws, at the worst of its times.
struct Balance {
  double initial_mass;
  double final_mass;  ///< that of the Schwarzschild hole with the initial area
  double radiated;    ///< the integral of the news's flux
  double area_drift;
  double mass_imbalance;  ///< the Bondi mass, plus the energy radiated, less the initial mass
  double mass_left;       ///< at the last time, above the final mass
};

/// A solution F(u, angles) of the nonlinear Robinson-Trautman equation, from u = 0 to `until`. The
/// paper calls it script W. Its methods may run on several threads at once.
class RobinsonTrautman {
 public:
  /// Keeps the modes up to `initial.l_max`. Throws InputError unless F is real and positive.
  RobinsonTrautman(const runtime::Modes& initial, double until, double tolerance = 1e-11);

  double until() const { return derivatives_[0].end(); }
  /// du^order of F, for an order up to 2.
  runtime::Modes shape(double u, int order = 0) const;
  Balance balance() const;

  /// What inertial observers on some rays see, at their own time, which is zero on the first cone.
  /// The news is the paper's: half of du(r J), with spin 2.
  class Observers {
   public:
    Observers(const RobinsonTrautman& solution, std::span<const runtime::Ray> rays);

    runtime::Complex news_on_cone(double u, std::size_t ray) const { return news_.at(u, ray); }
    runtime::Complex news(double inertial_time, std::size_t ray) const;
    /// The derivative of the news by inertial time, which the paper calls Psi_4.
    runtime::Complex news_rate(double inertial_time, std::size_t ray) const;

   private:
    /// The u at which the observer on `ray` has this time.
    double cone_time(double inertial_time, std::size_t ray) const;

    History clock_rate_;
    History clock_;
    History news_;
    History du_news_;
  };

 private:
  runtime::Modes as_modes(const History::Values& values) const;

  int l_max_;
  std::vector<History> derivatives_;
};

}  // namespace nullcone::testbeds
