#pragma once

#include <span>

#include "nullcone/runtime/sphere/ray.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// The centres of a map's cells.
std::span<const runtime::Ray> map_rays();

/// `values` are on those rays.
results::Map sphere_map(std::string title, std::vector<double> values, std::string caption);

}  // namespace nullcone::testbeds
