#include "nullcone/testbeds/convergence/study.hpp"

namespace nullcone::testbeds {

namespace {

Study manufactured_study(const SuiteContext& context, const char* name, const char* title,
                         double wobble) {
  const System& system = context.system;
  const bool quick = context.level == Level::quick;
  Study study{name, title, dsl::load_solution("manufactured", {{"wobble", wobble}}), {}};
  study.shortfall = wide_leeway;
  if (system.is_spectral()) {
    study.grids = {{8, 6}, {12, 8}, {16, 10}, {20, 12}};
    study.solution.end /= quick ? 2 : 1;
  } else if (quick) {
    // The errors of the two patches join in a layer that widens as sqrt(u). Until the grid resolves
    // it, Q and U are of first order there. So coarser grids need a longer time.
    study.grids = march_grids(system, {8, 10, 12});
    study.solution.end *= 2;
  } else {
    study.grids = usual_march_grids(system, context.level);
  }
  return study;
}

}  // namespace

results::Suite manufactured_suite(const SuiteContext& context) {
  results::Suite suite{
      "manufactured",
      "Every field is given a smooth form of size 0.1 with no symmetry, and each equation gets the "
      "source that makes those forms its solution. The sources are derived from the equations "
      "spec, so every term takes part, and a kernel that computes one wrongly does not converge. "
      "The moving worldtube adds the terms of the chain rule."};
  add_study(suite, context, manufactured_study(context, "fixed", "Fixed worldtube", 0));
  add_study(suite, context, manufactured_study(context, "moving", "Moving worldtube", 0.1));
  return suite;
}

}  // namespace nullcone::testbeds
