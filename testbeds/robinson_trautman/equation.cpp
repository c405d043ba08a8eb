#include "nullcone/testbeds/robinson_trautman/equation.hpp"

namespace nullcone::testbeds {

using runtime::Complex;
using runtime::Modes;

std::vector<Complex> RobinsonTrautmanFormulas::rate(const Modes& shape,
                                                    const runtime::GaussSphere& sphere) const {
  const auto on_grid = [&](const Modes& f) {
    std::vector<Complex> values(sphere.rays().size());
    sphere.synthesize(f, values);
    return values;
  };
  const Modes laplacian = eth(ethb(shape));
  const auto f = on_grid(shape);
  const auto l = on_grid(laplacian);
  const auto ll = on_grid(eth(ethb(laplacian)));
  auto values = on_grid(eth(eth(shape)));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double x = f[i].real();
    values[i] = -x * x * x * (x * (ll[i].real() + 2 * l[i].real()) - std::norm(values[i])) / 12;
  }
  return values;
}

std::vector<Complex> RobinsonTrautmanFormulas::quantity(const std::string& name, const Modes& shape,
                                                        std::span<const runtime::Ray> rays) const {
  std::vector<Complex> f(rays.size());
  std::vector<Complex> values(rays.size());
  evaluate(shape, rays, f);
  evaluate(eth(eth(shape)), rays, values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double x = f[i].real();
    const Complex news = values[i] / (2 * x);
    values[i] = name == "news"   ? news
                : name == "mass" ? 1 / (x * x * x)
                : name == "area" ? 1 / (x * x)
                                 : x * std::norm(news);
  }
  return values;
}

}  // namespace nullcone::testbeds
