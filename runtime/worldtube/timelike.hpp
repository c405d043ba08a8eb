#pragma once

#include <optional>
#include <string>

#include "nullcone/runtime/worldtube/cauchy_data.hpp"

namespace nullcone::runtime {

/// Why the data are not those of a timelike worldtube on the rays of `sphere`, if they are not.
/// The reason names the datasets that hold the fields at fault.
std::optional<std::string> causal_fault(const CauchyData& data, const GaussSphere& sphere);
std::optional<std::string> causal_fault(const BondiData& data, const GaussSphere& sphere);

}  // namespace nullcone::runtime
