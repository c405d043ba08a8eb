#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// Every number keeps all its bits. JSON has no non-finite numbers, so those are written as null.
std::string json_text(const results::Report& report);

/// The inverse of `json_text`, with null read as NaN. Throws std::runtime_error, saying what is
/// wrong, for text that is not a report of a known format.
results::Report parse_json(const std::string& text);

}  // namespace nullcone::reports
