#pragma once

#include <string>
#include <vector>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// For each group of ladders, a plot of the errors beside a table of the orders.
std::string ladders_html(const std::vector<results::Ladder>& ladders);

}  // namespace nullcone::reports
