#pragma once

#include <string>

namespace nullcone::runtime {

/// Throws InputError if `bytes` is more than the machine, the control group or the process's own
/// limits allow. `grid` describes what needs them, as in "a grid of 40 by 40 points".
void require_memory(double bytes, const std::string& grid);

}  // namespace nullcone::runtime
