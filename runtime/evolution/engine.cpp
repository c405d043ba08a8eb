#include "nullcone/runtime/evolution/engine.hpp"

#include "nullcone/runtime/march/march_engine.hpp"
#include "nullcone/runtime/spectral/spectral_engine.hpp"
#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::runtime {

std::unique_ptr<Engine> make_engine(const kernels::KernelSet& kernels, Worldtube& worldtube,
                                    const EngineSettings& settings) {
  if (kernels.version != kernels::interface_version) {
    throw InputError(message("the kernels are for version ", kernels.version,
                             " of the interface, and this runtime is for version ",
                             kernels::interface_version, ". Generate them again."));
  }
  return kernels.march != nullptr ? make_march_engine(kernels, worldtube, settings)
                                  : make_spectral_engine(kernels, worldtube, settings);
}

}  // namespace nullcone::runtime
