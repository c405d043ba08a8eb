#pragma once

#include <functional>

#include "nullcone/runtime/sphere/modes.hpp"
#include "nullcone/testbeds/robinson_trautman/history.hpp"

namespace nullcone::testbeds {

/// du of a real function on the sphere, given the function. It must not single out a direction.
using Flow = std::function<runtime::Modes(const runtime::Modes&)>;

/// The modes of a positive function under a parabolic flow from u = 0 to `until`, each good to
/// about `tolerance` at every time. Throws EvolutionError if no step, however short, succeeds.
///
/// Each step is implicit collocation at History::nodes. Its equations are solved by iteration,
/// preconditioned with the flow's decay rates about a constant, and with Anderson's acceleration.
History integrate_stiff(const Flow& flow, const runtime::Modes& initial, double until,
                        double tolerance);

}  // namespace nullcone::testbeds
