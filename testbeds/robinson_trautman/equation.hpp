#pragma once

#include <span>
#include <string>
#include <vector>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"

namespace nullcone::testbeds {

// The formulas of the shipped solution "robinson-trautman", for given modes of its function F.
// `name` is "du(F)", "news", "mass", "flux" or "area". The first call reads the spec with GiNaC;
// later ones may run on several threads at once.

std::vector<runtime::Complex> robinson_trautman_formula(const std::string& name,
                                                        const runtime::Modes& shape,
                                                        std::span<const runtime::Ray> rays);
/// The same, and faster, on the rays of a grid that holds all the modes.
std::vector<runtime::Complex> robinson_trautman_formula(const std::string& name,
                                                        const runtime::Modes& shape,
                                                        const runtime::GaussSphere& sphere);

}  // namespace nullcone::testbeds
