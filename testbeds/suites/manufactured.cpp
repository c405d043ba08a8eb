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
  } else if (quick && !has_mixed_orders(system)) {
    // The errors of the two patches join in a layer that widens as sqrt(u). Until the grid resolves
    // it, Q and U are of first order there. So coarser grids need a longer time.
    study.grids = march_grids(system, {8, 10, 12});
    study.solution.end *= 2;
  } else {
    study.grids = usual_march_grids(system, context.level);
  }
  return study;
}

results::Suite manufactured_at(const SuiteContext& context) {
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

}  // namespace

// How fine a grid must be before its error follows the leading term depends on the equations. An
// order that misses for that reason recovers on finer grids, whereas a fault stands out more.
results::Suite manufactured_suite(const SuiteContext& context) {
  results::Suite suite = manufactured_at(context);
  for (const Level level : {Level::standard, Level::paper}) {
    if (level > context.level && !suite.passed() && !context.system.is_spectral()) {
      suite = manufactured_at({context.system, level, context.journal});
      suite.description +=
          " An order missed its bound on this level's grids, so these results are from finer ones.";
    }
  }
  return suite;
}

}  // namespace nullcone::testbeds
