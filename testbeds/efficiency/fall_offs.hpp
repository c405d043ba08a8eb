#pragma once

#include "nullcone/runtime/evolution/engine.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// For each of the paper's fields and each shell, the radius and then the largest size yet seen.
using Profiles = std::vector<double>;

/// Takes in the present cone of an engine whose worldtube has a constant radius. Sizes are taken
/// from the value at infinity, which the worldtube's gauge sets and which is zero in Bondi's.
void note_profiles(const kernels::KernelSet& kernels, const runtime::Engine& engine,
                   Profiles& profiles);

/// Sets each field's powers of r and of the amplitude against those in the paper's section V.
/// `half` comes from the same run as `whole`, at half the amplitude.
void study_fall_offs(const Profiles& whole, const Profiles& half, results::Suite& suite);

}  // namespace nullcone::testbeds
