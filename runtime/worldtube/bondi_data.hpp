#pragma once

#include <map>
#include <optional>
#include <string>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::runtime {

/// One field on the worldtube, as f / r^growth. Evolved fields also have their derivatives.
struct BondiField {
  Modes value;
  std::optional<Modes> dr;  ///< at fixed u
  std::optional<Modes> du;  ///< at fixed r
};

/// The Bondi-Sachs data on the worldtube at one time.
struct BondiData {
  double time = 0;
  Modes radius;  ///< the areal radius R
  Modes du_radius;
  std::map<std::string, BondiField> fields;  ///< by their names in the equations spec
};

}  // namespace nullcone::runtime
