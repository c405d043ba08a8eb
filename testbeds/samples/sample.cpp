#include "nullcone/testbeds/samples/sample.hpp"

#include <algorithm>

#include "nullcone/runtime/hdf5/columns.hpp"
#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/worldtube/real_fields.hpp"
#include "nullcone/runtime/worldtube/time_stencil.hpp"
#include "nullcone/runtime/worldtube/writer.hpp"
#include "nullcone/testbeds/samples/spacetime.hpp"

namespace nullcone::testbeds {
namespace {

using runtime::InputError;
using runtime::message;

constexpr double most_rows = 2e6;
constexpr int lowest_l_max = 4;

/// Lengths and times are in units of the mass. A sample takes only the settings that it has here.
struct Recipe {
  const char* name;
  std::unique_ptr<Spacetime> (*make)(const SpacetimeParameters&);
  SampleSettings defaults;
  double smallest_radius;
  double largest_amplitude;
};

const std::array<Recipe, 4> recipes = {{
    {"teukolsky",
     teukolsky_wave,
     {.radius = 20, .amplitude = 3e-4, .duration = 60, .cadence = 0.25, .l_max = 8},
     5,
     0.1},
    {"bouncing",
     kerr_schild,
     {.radius = 20, .mass = 1, .amplitude = 2, .duration = 60, .cadence = 0.25, .l_max = 12},
     10,
     3},
    {"kerr",
     kerr_schild,
     {.radius = 100, .mass = 1, .spin = 0.7, .duration = 200, .cadence = 2, .l_max = 8},
     4,
     0},
    {"shaken",
     shaken_robinson_trautman,
     {.radius = 6, .mass = 1, .amplitude = 0.2, .duration = 3, .cadence = 0.02, .l_max = 16},
     5,
     0.4},
}};

const Recipe& recipe_of(const std::string& name) {
  const auto found = std::ranges::find(recipes, name, &Recipe::name);
  if (found == recipes.end()) {
    throw InputError(message("there is no sample '", name, "'. See 'nullcone sample --help'."));
  }
  return *found;
}

/// A setting that must lie in a range, all in the given unit.
double setting(const Recipe& recipe, const char* name, std::optional<double> given,
               std::optional<double> usual, std::array<double, 2> range, double unit = 1) {
  if (given && !usual) {
    throw InputError(message("the sample ", recipe.name, " has no ", name, " to set."));
  }
  if (given && !(*given >= range[0] * unit && *given <= range[1] * unit)) {
    throw InputError(message("the ", name, " of the sample ", recipe.name, " is ", *given,
                             ". Expected ", range[0] * unit, " to ", range[1] * unit, "."));
  }
  return given.value_or(usual.value_or(0) * unit);
}

std::vector<double> even_times(double duration, double cadence) {
  const double rows = std::floor(duration / cadence * (1 + 1e-12)) + 1;
  if (rows < runtime::TimeStencil::size || rows > most_rows) {
    throw InputError(message("a duration of ", duration, " at a cadence of ", cadence, " makes ",
                             rows, " rows. Expected ", runtime::TimeStencil::size, " to ",
                             most_rows, ". Change --duration or --cadence."));
  }
  std::vector<double> times;
  for (int row = 0; row < rows; ++row) {
    times.push_back(row * cadence);
  }
  return times;
}

runtime::CauchyFields<Dual> split(const Metric& g) {
  const auto cofactor = [&](int i, int j) {
    const auto entry = [&](int a, int b) { return g[1 + (i + a) % 3][1 + (j + b) % 3]; };
    return entry(1, 1) * entry(2, 2) - entry(1, 2) * entry(2, 1);
  };
  const Dual determinant =
      g[1][1] * cofactor(0, 0) + g[1][2] * cofactor(0, 1) + g[1][3] * cofactor(0, 2);
  runtime::CauchyFields<Dual> f;
  Dual lapse_squared = -1 * g[0][0];
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      f.metric(i, j) = g[1 + i][1 + j];
      f.shift(i) = f.shift(i) + cofactor(i, j) * g[0][1 + j] / determinant;
    }
    lapse_squared = lapse_squared + f.shift(i) * g[0][1 + i];
  }
  f.lapse() = sqrt(lapse_squared);
  return f;
}

}  // namespace

std::vector<std::string> sample_names() {
  std::vector<std::string> names(recipes.size());
  std::ranges::transform(recipes, names.begin(), &Recipe::name);
  return names;
}

Sample::Sample(const std::string& name, const SampleSettings& given) {
  const Recipe& recipe = recipe_of(name);
  const SampleSettings& usual = recipe.defaults;
  const double mass = setting(recipe, "mass", given.mass, usual.mass, {1e-6, 1e6});
  const double unit = usual.mass ? mass : 1;
  radius_ =
      setting(recipe, "radius", given.radius, usual.radius, {recipe.smallest_radius, 1e6}, unit);
  l_max_ = static_cast<int>(setting(recipe, "l_max", given.l_max, usual.l_max,
                                    {lowest_l_max, runtime::hdf5::Columns::largest_l_max}));
  times_ = even_times(setting(recipe, "duration", given.duration, usual.duration, {0, 1e5}, unit),
                      setting(recipe, "cadence", given.cadence, usual.cadence, {0, 1e5}, unit));
  sphere_.emplace(runtime::conversion_l_max(l_max_, l_max_));
  spacetime_ = recipe.make({.sphere = *sphere_,
                            .radius = radius_,
                            .mass = mass,
                            .spin = setting(recipe, "spin", given.spin, usual.spin, {-1, 1}),
                            .amplitude = setting(recipe, "amplitude", given.amplitude,
                                                 usual.amplitude, {0, recipe.largest_amplitude}),
                            .duration = times_.back()});
}

Sample::~Sample() = default;

runtime::CauchyData Sample::metric(double time) {
  std::vector<runtime::CauchyFields<Dual>> points;
  for (const Metric& g : spacetime_->metric(time)) {
    points.push_back(split(g));
    if (!std::isfinite(points.back().lapse().value)) {
      throw InputError(message("at t = ", time, " the sample's slice is not spacelike. ",
                               "Use a smaller amplitude."));
    }
  }
  std::vector<double> values(points.size());
  const auto modes = [&](std::size_t field, double Dual::*part) {
    std::ranges::transform(points, values.begin(), [&](const auto& f) { return f[field].*part; });
    return resized(runtime::real_modes(*sphere_, values), l_max_);
  };
  runtime::CauchyData data{time, radius_, {}, {}, {}};
  for (std::size_t field = 0; field < data.value.size(); ++field) {
    data.value[field] = modes(field, &Dual::value);
    data.dr[field] = modes(field, &Dual::dr);
    data.dt[field] = modes(field, &Dual::dt);
  }
  return data;
}

runtime::BondiData Sample::read(std::size_t row) {
  return to_bondi(metric(times_.at(row)), *sphere_);
}

runtime::WaveformRow Sample::waveform(double time, int l_max) {
  runtime::WaveformRow row{time, spacetime_->waveform(time)};
  for (const auto [name, spin] : runtime::waveform_quantities) {
    runtime::Modes& modes = row.quantities.try_emplace(name, spin, l_max).first->second;
    modes = resized(modes, l_max);
  }
  return row;
}

void Sample::write(const std::filesystem::path& path, runtime::WorldtubeForm form,
                   const std::function<void(double)>& progress) {
  runtime::WorldtubeWriter writer(path, form, l_max_, radius_);
  for (const double time : times_) {
    writer.append(metric(time));
    if (progress) {
      progress(time / times_.back());
    }
  }
  writer.commit();
}

}  // namespace nullcone::testbeds
