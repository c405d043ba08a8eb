#pragma once

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// A suite named "baseline", which fails where `current` is worse than `earlier`: an order has
/// dropped, an error has grown, or a ladder is gone. Only the suites that both ran are compared.
results::Suite compare_with_baseline(const results::Report& current,
                                     const results::Report& earlier);

}  // namespace nullcone::reports
