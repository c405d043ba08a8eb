#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// Coloured cells over a colour bar. A sphere is drawn in Mollweide's equal-area projection. Values
/// of both signs get a scale that is centred on zero, and those that are not finite are grey.
std::string map_svg(const results::Map& map);

}  // namespace nullcone::reports
