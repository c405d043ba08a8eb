#pragma once

#include "nullcone/runtime/sphere/gauss_sphere.hpp"
#include "nullcone/testbeds/journal.hpp"
#include "nullcone/testbeds/solutions/exact_solution.hpp"
#include "nullcone/testbeds/system.hpp"

namespace nullcone::testbeds {

/// An evolution from a worldtube and initial data to the news at infinity.
struct NewsRun {
  std::string label;
  runtime::EngineSettings grid;
  int l_max;  ///< of the work at infinity, and of the news
  double from;
  double until;
  int cones;  ///< evenly spaced, at which infinity is read
  double cut_spacing;
  /// Looks at each of those cones, and keeps what it likes in NewsHistory::notes.
  std::function<void(const runtime::Engine&, std::vector<double>& notes)> watch = {};
};

/// The news on cuts of inertial time. It is the paper's: half of du(r J), with spin 2.
struct NewsHistory {
  std::vector<double> times;
  std::vector<runtime::Modes> news;
  std::vector<double> notes = {};
  double point_steps = 0;  ///< grid points times time steps
  double step_seconds = 0;

  /// The largest L2 norm on any cut.
  double peak() const;
  void archive(runtime::Archive& state) { state(times, news, notes, point_steps, step_seconds); }
};

NewsHistory evolve_news(const System& system, runtime::Worldtube& worldtube,
                        const runtime::VolumeData& initial, const NewsRun& run, Journal& journal);
NewsHistory evolve_news(const System& system, ExactSolution& solution, const NewsRun& run,
                        Journal& journal);

/// The history of a news whose values on `sphere` are known at any time.
NewsHistory sampled_news(const std::vector<double>& times, const runtime::GaussSphere& sphere,
                         const std::function<Values(double time)>& on_sphere);

/// On the cuts that both have, and with the modes that either has.
NewsHistory difference(const NewsHistory& a, const NewsHistory& b);

/// The place of a field in the kernels' list. Throws InputError if there is none of that name.
runtime::FieldIndex field_index(const kernels::KernelSet& kernels, const std::string& name);

}  // namespace nullcone::testbeds
