#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// `value` to about `digits` significant figures, as in 1.987, 2.5e-7, nan or inf.
std::string number_text(double value, int digits = 5);

/// Three figures and an exponent, as in 2.50e-7, so that a column of errors lines up.
std::string scientific_text(double value);

/// As in "0.4 s", "12 s", "3 min 20 s" or "2 h 5 min".
std::string duration_text(double seconds);

/// The range that a check allows, as in "1.9 to 2.1" or "at least 4". Empty if it has no bounds.
std::string range_text(const results::Check& check);

/// Why a check failed: its value and what was expected.
std::string failure_text(const results::Check& check);

}  // namespace nullcone::reports
