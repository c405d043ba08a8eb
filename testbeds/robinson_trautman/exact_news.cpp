#include "nullcone/testbeds/robinson_trautman/exact_news.hpp"

namespace nullcone::testbeds {

NewsHistory exact_news(const RobinsonTrautman& solution, const std::vector<double>& times,
                       double start) {
  const runtime::GaussSphere sphere(solution.shape(0).l_max);
  const RobinsonTrautman::Observers observers(solution, sphere.rays());
  return sampled_news(times, sphere, [&](double time) {
    Values news;
    for (std::size_t ray = 0; ray < sphere.rays().size(); ++ray) {
      news.push_back(observers.news(time - start, ray));
    }
    return news;
  });
}

}  // namespace nullcone::testbeds
