#pragma once

#include <map>
#include <optional>
#include <string>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::runtime {

/// One field on the worldtube, as f / r^growth. Evolved fields also have their derivatives.
struct BondiField {
  Modes value;
  std::optional<Modes> dr = {};  ///< at fixed u
  std::optional<Modes> du = {};  ///< at fixed r, or along the worldtube if `dr` is not known

  template <typename Archive>
  void archive(Archive& state) {
    state(value);
    for (std::optional<Modes>* derivative : {&dr, &du}) {
      bool present = derivative->has_value();
      state(present);
      if (present) {
        state(*derivative ? **derivative : derivative->emplace());
      }
    }
  }
};

/// The Bondi-Sachs data on the worldtube at one time.
struct BondiData {
  double time = 0;
  Modes radius;  ///< the areal radius R
  Modes du_radius;
  std::map<std::string, BondiField> fields;  ///< by their names in the equations spec
};

}  // namespace nullcone::runtime
