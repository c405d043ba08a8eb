#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// The report as one HTML file that needs no network. It opens with a verdict if any suite has a
/// bounded check or an error, so a report of plots and tables alone makes a plain page.
std::string html_page(const results::Report& report);

}  // namespace nullcone::reports
