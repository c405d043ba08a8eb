#pragma once

#include <functional>
#include <vector>

namespace nullcone::runtime {

/// Deals the jobs out to the threads in turn, so the first runs on the caller's. Throws the error
/// of the first that has one.
void side_by_side(const std::vector<std::function<void()>>& jobs);

}  // namespace nullcone::runtime
