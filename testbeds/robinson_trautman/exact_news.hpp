#pragma once

#include "nullcone/testbeds/news/news_run.hpp"
#include "nullcone/testbeds/robinson_trautman/solver.hpp"

namespace nullcone::testbeds {

/// The news on these cuts of inertial time, for clocks that read `start` on the first cone.
NewsHistory exact_news(const RobinsonTrautman& solution, const std::vector<double>& times,
                       double start = 0);

}  // namespace nullcone::testbeds
