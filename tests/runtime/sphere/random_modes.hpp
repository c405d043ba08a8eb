#pragma once

#include <rapidcheck.h>

#include <random>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::runtime {

inline Modes random_modes(int spin, int l_max, unsigned seed) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Modes f(Spin{spin}, l_max);
  for (int l = std::abs(spin); l <= l_max; ++l) {
    for (int m = -l; m <= l; ++m) {
      f(l, m) = {uniform(engine), uniform(engine)};
    }
  }
  return f;
}

inline Modes any_modes(int spin, int l_max) {
  return random_modes(spin, l_max, *rc::gen::arbitrary<unsigned>());
}

inline int any_between(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

inline double distance(const std::vector<Complex>& a, const std::vector<Complex>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += std::norm(a[i] - b.at(i));
  }
  return std::sqrt(sum / static_cast<double>(a.size()));
}

inline std::vector<Complex> values_on(std::span<const Ray> rays, const Modes& f) {
  std::vector<Complex> values(rays.size());
  evaluate(f, rays, values);
  return values;
}

}  // namespace nullcone::runtime
