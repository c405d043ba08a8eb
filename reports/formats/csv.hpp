#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// A row for each point: the series' label, x and y, with every digit.
std::string csv_text(const results::Plot& plot);

/// A row for each cell: theta and phi at its centre, or its row and column, then its value.
std::string csv_text(const results::Map& map);

}  // namespace nullcone::reports
