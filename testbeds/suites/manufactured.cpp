#include "nullcone/testbeds/convergence/study.hpp"

namespace nullcone::testbeds {

results::Suite manufactured_suite(const SuiteContext& context) {
  results::Suite suite{
      "manufactured",
      "Every field is given a smooth form of size 0.1 with no symmetry, and each equation gets the "
      "source that makes those forms its solution. The sources are derived from the equations "
      "spec, so every term takes part, and a kernel that computes one wrongly does not converge. "
      "The moving worldtube adds the terms of the chain rule."};
  const std::vector<Grid> grids = context.system.is_spectral()
                                      ? std::vector<Grid>{{8, 6}, {12, 8}, {16, 10}, {20, 12}}
                                      : usual_march_grids(context.level);
  const auto add = [&](const char* name, const char* title, double wobble) {
    Study study{name,  title,       dsl::load_solution("manufactured", {{"wobble", wobble}}),
                grids, wide_leeway, wide_leeway};
    study.solution.end /= context.level == Level::quick ? 2 : 1;
    add_study(suite, context, study);
  };
  add("fixed", "Fixed worldtube", 0);
  add("moving", "Moving worldtube", 0.1);
  return suite;
}

}  // namespace nullcone::testbeds
