#pragma once

#include "nullcone/testbeds/results/results.hpp"
#include "nullcone/testbeds/stability/von_neumann.hpp"

namespace nullcone::testbeds {

/// Growth in a step below this is the trace of lower-order terms on the analysis's grid.
constexpr double neutral_growth = 1e-5;

/// VonNeumann::growth against the radial phase.
results::Series growth_curve(const std::string& label, const VonNeumann& analysis);
double highest(const results::Series& series);

/// The greatest distance of a derived growth factor from the paper's eq:stab.
double distance_from_paper(const VonNeumann& analysis);

}  // namespace nullcone::testbeds
