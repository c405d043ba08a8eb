#pragma once

#include <string>
#include <vector>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// Places in the cycles of colours and of marker shapes.
struct Pen {
  std::size_t colour;
  std::size_t marker;
};

/// With no `pens`, each series gets its own colour and marker. A point that has no place on the
/// axes, such as NaN or a zero on a logarithmic scale, breaks its line and is counted in a note.
std::string plot_svg(const results::Plot& plot, const std::vector<Pen>& pens = {});

}  // namespace nullcone::reports
