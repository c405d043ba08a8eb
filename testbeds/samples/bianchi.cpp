#include "nullcone/testbeds/samples/bianchi.hpp"

#include <cmath>

#include "nullcone/runtime/worldtube/real_fields.hpp"

namespace nullcone::testbeds {
namespace {

using runtime::Spin;

enum Part { strain, psi2, psi1, psi0 };

template <typename State>
State moved(State state, double length, const State& rate) {
  for (std::size_t part = 0; part < state.size(); ++part) {
    for (std::size_t ray = 0; ray < state[part].size(); ++ray) {
      state[part][ray] += length * rate[part][ray];
    }
  }
  return state;
}

}  // namespace

BianchiIntegral::BianchiIntegral(runtime::GaussSphere sphere, const runtime::Modes& first_psi2,
                                 RadiationOnRay radiation, double longest_step)
    : sphere_(std::move(sphere)), radiation_(std::move(radiation)), longest_step_(longest_step) {
  state_.fill(Values(sphere_.rays().size()));
  state_[psi2] = runtime::values_on(sphere_, first_psi2);
  sources_ = sources_at(0);
}

BianchiIntegral::Values BianchiIntegral::eth_of(int spin, const Values& values) const {
  return runtime::values_on(sphere_, eth(sphere_.analyze(Spin{spin}, values)));
}

BianchiIntegral::Sources BianchiIntegral::sources_at(double time) const {
  Sources sources;
  for (std::size_t ray = 0; ray < sphere_.rays().size(); ++ray) {
    const Radiation radiation = radiation_(time, ray);
    sources.news.push_back(radiation.news);
    sources.psi4.push_back(radiation.psi4);
  }
  sources.psi3 = eth_of(-2, sources.news);
  for (runtime::Complex& value : sources.psi3) {
    value /= 2;
  }
  return sources;
}

BianchiIntegral::State BianchiIntegral::rate(const State& state, const Sources& sources) const {
  State rate{sources.news, eth_of(-1, sources.psi3), eth_of(0, state[psi2]),
             eth_of(1, state[psi1])};
  for (std::size_t i = 0; i < sources.news.size(); ++i) {
    const runtime::Complex shear = std::conj(state[strain][i]);
    rate[psi2][i] = -0.5 * rate[psi2][i] + 0.25 * shear * sources.psi4[i];
    rate[psi1][i] = -0.5 * rate[psi1][i] + 0.5 * shear * sources.psi3[i];
    rate[psi0][i] = -0.5 * rate[psi0][i] + 0.75 * shear * state[psi2][i];
  }
  return rate;
}

/// The classical Runge-Kutta step.
void BianchiIntegral::step(double length) {
  const Sources middle = sources_at(time_ + length / 2);
  const State first = rate(state_, sources_);
  const State second = rate(moved(state_, length / 2, first), middle);
  const State third = rate(moved(state_, length / 2, second), middle);
  time_ += length;
  sources_ = sources_at(time_);
  const State fourth = rate(moved(state_, length, third), sources_);
  state_ = moved(moved(state_, length / 6, first), length / 3, second);
  state_ = moved(moved(state_, length / 3, third), length / 6, fourth);
}

std::map<std::string, runtime::Modes> BianchiIntegral::advance_to(double time) {
  for (double left = std::ceil((time - time_) / longest_step_); left > 0; --left) {
    step((time - time_) / left);
  }
  time_ = time;
  return {{"Strain", sphere_.analyze(Spin{-2}, state_[strain])},
          {"News", sphere_.analyze(Spin{-2}, sources_.news)},
          {"Psi4", sphere_.analyze(Spin{-2}, sources_.psi4)},
          {"Psi3", sphere_.analyze(Spin{-1}, sources_.psi3)},
          {"Psi2", sphere_.analyze(Spin{0}, state_[psi2])},
          {"Psi1", sphere_.analyze(Spin{1}, state_[psi1])},
          {"Psi0", sphere_.analyze(Spin{2}, state_[psi0])}};
}

}  // namespace nullcone::testbeds
