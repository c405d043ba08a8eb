#include "nullcone/cli/worldtube_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "nullcone/runtime/hdf5/fault_guard.hpp"
#include "nullcone/runtime/support/files.hpp"

namespace nullcone::cli {

using runtime::form_names;

void guard_against_damage() {
  runtime::hdf5::exit_on_library_fault(static_cast<int>(ExitStatus::bad_input));
}

Option form_option(std::string& name, const std::string& help) {
  return {"--form", &name, help, "FORM", {form_names.begin(), form_names.end()}};
}

runtime::WorldtubeForm form_named(const std::string& name) {
  return static_cast<runtime::WorldtubeForm>(std::ranges::find(form_names, name) -
                                             form_names.begin());
}

std::vector<Option> WorldtubeArguments::options() {
  std::vector<Option> all = overrides();
  all.insert(all.begin(),
             {"files", &files, "The worldtube, or its segments in any order", "FILE", {}, true});
  return all;
}

std::vector<Option> WorldtubeArguments::overrides() {
  return {form_option(form, "The form of the input (default: from its datasets)"),
          {"--m-order",
           &m_order,
           "The order of m in modal input (default: from its legend)",
           "ORDER",
           {"ascending", "descending"}},
          {"--radius", &radius, "The worldtube's coordinate radius (default: from the file)", "R"},
          {"--h-meaning",
           &h_meaning,
           "Which time derivative of J the input's H.dat holds (default: from J.dat)",
           "KIND",
           {"fixed-r", "along-worldtube"}},
          {"--fix-spec-normalization", &fix_spec_normalization,
           "Rescale the radial derivatives of SpEC files with no VersionHist.ver"}};
}

std::vector<std::filesystem::path> WorldtubeArguments::paths() const {
  return {files.begin(), files.end()};
}

runtime::WorldtubeOptions WorldtubeArguments::settings() const {
  using runtime::HMeaning;
  using runtime::MOrder;
  runtime::WorldtubeOptions settings{.radius = radius,
                                     .fix_spec_normalization = fix_spec_normalization};
  if (!form.empty()) {
    settings.form = form_named(form);
  }
  if (!m_order.empty()) {
    settings.m_order = m_order == "ascending" ? MOrder::ascending : MOrder::descending;
  }
  if (!h_meaning.empty()) {
    settings.h_meaning = h_meaning == "fixed-r" ? HMeaning::fixed_r : HMeaning::along_worldtube;
  }
  return settings;
}

std::unique_ptr<runtime::WorldtubeFiles> WorldtubeArguments::open(
    const std::filesystem::path& output, bool for_evolution) const {
  for (const std::string& file : files) {
    runtime::refuse_overwrite(file, output);
  }
  guard_against_damage();
  runtime::WorldtubeOptions options = settings();
  options.for_evolution = for_evolution;
  auto worldtube = std::make_unique<runtime::WorldtubeFiles>(paths(), options);
  const runtime::WorldtubeSummary& summary = worldtube->summary();
  for (const std::string& note : summary.notes) {
    fmt::print(stderr, "note: {}\n", note);
  }
  if (!summary.resolution.cadence_resolves) {
    fmt::print(stderr, "warning: {}\n", cadence_verdict(summary.resolution));
  }
  if (!summary.resolution.l_max_resolves) {
    fmt::print(stderr, "warning: {}\n", l_max_verdict(summary.resolution));
  }
  return worldtube;
}

std::string cadence_verdict(const runtime::WorldtubeResolution& resolution) {
  if (!resolution.time_error) {
    return "there are too few rows to judge the cadence.";
  }
  if (*resolution.time_error == 0) {
    return "the cadence resolves the data, which do not change.";
  }
  return fmt::format(
      "the cadence {} the data: interpolation errs by up to {:.1e} of their change, at t = {:g}.{}",
      resolution.cadence_resolves ? "resolves" : "does not resolve", *resolution.time_error,
      resolution.worst_time,
      resolution.cadence_resolves ? "" : " Write rows more often, or look for a jump there.");
}

std::string l_max_verdict(const runtime::WorldtubeResolution& resolution) {
  if (resolution.angular_error == 0) {
    return "l_max resolves the data, which do not reach it.";
  }
  return fmt::format("l_max {} the data: the two highest l hold {:.1e} of the largest mode.{}",
                     resolution.l_max_resolves ? "resolves" : "does not resolve",
                     resolution.angular_error,
                     resolution.l_max_resolves ? "" : " Write the worldtube with a higher l_max.");
}

}  // namespace nullcone::cli
