#include "nullcone/runtime/infinity/inertial_frame.hpp"

#include <algorithm>

#include "nullcone/runtime/infinity/generators.hpp"
#include "nullcone/runtime/infinity/slicer.hpp"
#include "nullcone/runtime/support/archive.hpp"
#include "nullcone/runtime/support/memory.hpp"

namespace nullcone::runtime {
namespace {

const kernels::InfinityKernels& formulas_of(const kernels::KernelSet& kernels) {
  if (kernels.infinity == nullptr) {
    throw InputError(
        "the equations state no formulas at infinity, so they give no waveform. Add the line "
        "'import \"infinity.cone\"' at their end.");
  }
  return *kernels.infinity;
}

const FrameSettings& checked(const FrameSettings& settings) {
  if (!(settings.output_step > 0)) {
    throw InputError(message("the output step is ", settings.output_step, ". Make it positive."));
  }
  if (std::min(settings.l_max, settings.output_l_max) < 2) {
    throw InputError("l_max is below 2, the lowest l of a gravitational wave. Raise it.");
  }
  constexpr double bytes_per_generator = 20e3;
  require_memory(bytes_per_generator * (settings.l_max + 1.0) * (2.0 * settings.l_max + 1),
                 message("null infinity at l_max ", settings.l_max));
  return settings;
}

/// A time derivative that the engine does not hold is left with no modes.
Expansion read_cone(const Engine& engine, const kernels::InfinityKernels& kernels, int l_max) {
  Expansion cone{engine.time(), {}};
  for (const kernels::InfinityStage& stage : {kernels.velocity, kernels.squeeze, kernels.limits}) {
    for (const kernels::InfinityJet& jet : inputs_of(stage)) {
      if (cone.find(jet.source, jet.power, 0) == nullptr) {
        cone.coefficients.push_back(
            {jet.source, jet.power, 0, engine.expansion(jet.source, jet.power, l_max)});
      }
      if (cone.find(jet.source, jet.power, jet.du) == nullptr) {
        const auto rate = engine.expansion_rate(jet.source, jet.power, l_max);
        cone.coefficients.push_back({jet.source, jet.power, 1, rate.value_or(Modes())});
      }
    }
  }
  return cone;
}

/// The window's due cone, with the time derivatives that it lacked.
Expansion with_rates(Window<Expansion>& window) {
  Expansion cone = window[window.next()];
  const WindowWeights slope = window.polynomial().at(cone.u)[1];
  for (Coefficient& rate : cone.coefficients) {
    if (!rate.modes.values.empty()) {
      continue;
    }
    const Modes& own = cone.find(rate.field, rate.power, 0)->modes;
    rate.modes = Modes(own.spin, own.l_max);
    for (int j = 0; j < window.size(); ++j) {
      const Modes& other = window[j].find(rate.field, rate.power, 0)->modes;
      for (std::size_t k = 0; k < own.values.size(); ++k) {
        rate.modes.values[k] += slope[j] * (other.values[k] - own.values[k]);
      }
    }
  }
  return cone;
}

}  // namespace

/// A cone passes through three windows, as each step needs the one before on later cones too: its
/// time derivatives, then its inertial angles, then its inertial time.
class InertialFrame::Pipeline {
 public:
  Pipeline(const kernels::InfinityKernels& kernels, const FrameSettings& settings)
      : kernels_(kernels), sphere_(settings.l_max), slicer_(kernels, sphere_, settings) {}

  void add_cone(const Engine& engine, const CutSink& sink) {
    rates_.push(read_cone(engine, kernels_, sphere_.l_max()));
    pass_rates(sink);
  }

  void finish(const CutSink& sink) {
    rates_.close();
    pass_rates(sink);
    angles_.close();
    pass_angles(sink);
    times_.close();
    pass_times(sink);
    slicer_.finish(sink);
  }

  void archive(Archive& state) { state(rates_, angles_, times_, slicer_); }

 private:
  void pass_rates(const CutSink& sink) {
    for (; rates_.due(); rates_.pass()) {
      angles_.push({with_rates(rates_)});
      pass_angles(sink);
    }
  }

  void pass_angles(const CutSink& sink) {
    for (; angles_.due(); angles_.pass()) {
      cross_due_cone(angles_, kernels_, sphere_);
      times_.push(limits_on(angles_[angles_.next()]));
      pass_times(sink);
    }
  }

  void pass_times(const CutSink& sink) {
    for (; times_.due(); times_.pass()) {
      ConeQuantities& cone = times_[times_.next()];
      cone.values(kernels::delay_quantity) = due_delay();
      ConeQuantities carried{cone.u, {}};
      carried.values.set(kernels_.carried,
                         run_stage(kernels_.carried, kernels_, cone.values, sphere_));
      carried.values(kernels::delay_quantity) = cone.values(kernels::delay_quantity);
      slicer_.push(std::move(carried), sink);
    }
  }

  ConeQuantities limits_on(const CrossedCone& cone) const {
    const AngleMap map(cone.directions, sphere_);
    if (!std::ranges::all_of(map.jacobian, [](Complex area) { return area.real() > 0; })) {
      throw EvolutionError(message("the worldtube's angles fold over at infinity at u = ", cone.u,
                                   ". Raise l_max, or use a worldtube that twists less."));
    }
    ConeQuantities limits{cone.u, {}};
    limits.values(kernels::jacobian_quantity) = map.jacobian;
    limits.values.set(kernels_.limits,
                      run_stage_by_grid(kernels_.limits, kernels_, cone, map.rays, sphere_));
    limits.values.set(kernels_.clock, run_stage(kernels_.clock, kernels_, limits.values, sphere_));
    return limits;
  }

  Values due_delay() {
    const int due = times_.next();
    if (due == 0) {
      return Values(sphere_.rays().size());
    }
    const WindowWeights weights = times_.polynomial().integral(times_[due - 1].u, times_[due].u);
    Values delay = times_[due - 1].values(kernels::delay_quantity);
    for (int j = 0; j < times_.size(); ++j) {
      const Values& rate = times_[j].values(kernels_.clock.outputs[0]);
      for (std::size_t g = 0; g < delay.size(); ++g) {
        delay[g] += weights[j] * rate[g];
      }
    }
    return delay;
  }

  const kernels::InfinityKernels& kernels_;
  GaussSphere sphere_;
  Window<Expansion> rates_;
  Window<CrossedCone> angles_;
  Window<ConeQuantities> times_;
  Slicer slicer_;
};

InertialFrame::InertialFrame(const kernels::KernelSet& kernels, const FrameSettings& settings)
    : pipeline_(std::make_unique<Pipeline>(formulas_of(kernels), checked(settings))) {}

InertialFrame::~InertialFrame() = default;

void InertialFrame::add_cone(const Engine& engine, const CutSink& sink) {
  pipeline_->add_cone(engine, sink);
}

void InertialFrame::finish(const CutSink& sink) {
  pipeline_->finish(sink);
}

void InertialFrame::archive(Archive& state) {
  pipeline_->archive(state);
}

std::vector<Cut> evolve_to_infinity(Engine& engine, const kernels::KernelSet& kernels,
                                    const FrameSettings& settings, double until, int cones) {
  std::vector<Cut> cuts;
  const CutSink keep = [&](Cut cut) { cuts.push_back(std::move(cut)); };
  InertialFrame frame(kernels, settings);
  const double start = engine.time();
  for (int left = cones; left >= 0; --left) {
    const double u = left == cones ? start : until - (until - start) * left / cones;
    while (engine.time() < u) {
      engine.step(u);
    }
    frame.add_cone(engine, keep);
  }
  frame.finish(keep);
  return cuts;
}

}  // namespace nullcone::runtime
