#pragma once

#include "nullcone/runtime/evolution/engine.hpp"

namespace nullcone::runtime {

/// The engine of a finite-difference scheme: an explicit march from the worldtube to infinity, on
/// two stereographic patches. The arguments are those of `make_engine`.
std::unique_ptr<Engine> make_march_engine(const kernels::KernelSet& kernels, Worldtube& worldtube,
                                          const EngineSettings& settings);

}  // namespace nullcone::runtime
