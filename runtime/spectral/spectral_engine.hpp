#pragma once

#include "nullcone/runtime/evolution/engine.hpp"

namespace nullcone::runtime {

/// The engine for kernels of a spectral scheme. A size of zero in `settings` is the scheme's own.
std::unique_ptr<Engine> make_spectral_engine(const kernels::KernelSet& kernels,
                                             Worldtube& worldtube, const EngineSettings& settings);

}  // namespace nullcone::runtime
