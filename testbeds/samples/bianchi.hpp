#pragma once

#include <array>
#include <functional>
#include <map>
#include <string>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"

namespace nullcone::testbeds {

/// In SpECTRE's conventions.
struct Radiation {
  runtime::Complex news;
  runtime::Complex psi4;
};

/// A whole waveform from its news, by integrating the Bianchi identities in inertial time. That
/// shares no step with an extraction, which takes the Weyl scalars from the fields on each cone.
class BianchiIntegral {
 public:
  using RadiationOnRay = std::function<Radiation(double time, std::size_t ray)>;

  /// At time zero the strain, Psi1 and Psi0 vanish.
  BianchiIntegral(runtime::GaussSphere sphere, const runtime::Modes& first_psi2,
                  RadiationOnRay radiation, double longest_step);

  double time() const { return time_; }
  std::map<std::string, runtime::Modes> advance_to(double time);

 private:
  using Values = std::vector<runtime::Complex>;
  /// The strain, Psi2, Psi1 and Psi0, on the rays.
  using State = std::array<Values, 4>;

  struct Sources {
    Values news;
    Values psi4;
    Values psi3;
  };

  Sources sources_at(double time) const;
  Values eth_of(int spin, const Values& values) const;
  State rate(const State& state, const Sources& sources) const;
  void step(double length);

  runtime::GaussSphere sphere_;
  RadiationOnRay radiation_;
  double longest_step_;
  double time_ = 0;
  State state_;
  Sources sources_;
};

}  // namespace nullcone::testbeds
