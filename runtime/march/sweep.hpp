#pragma once

#include <optional>
#include <vector>

#include "nullcone/runtime/march/cones.hpp"
#include "nullcone/runtime/march/march_grid.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {

/// A thread's part in the work on a sphere. Of two threads, each has one patch.
struct Share {
  int index = 0;
  int count = 1;
};

/// The cell that `formula` uses at a step of the march.
const kernels::MarchCell& cell_at(const kernels::MarchFormula& formula, int step, int points);

/// Applies formulas to spheres, a block of rows at a time so that its sums stay in the cache.
/// Each thread has its own.
class Sweep {
 public:
  Sweep(const Patches& patches, const MarchGrid& grid, const Cones& cones);

  /// Takes the memory that `apply` will need for this formula.
  void make_room_for(const kernels::MarchFormula& formula);

  struct Task {
    const kernels::MarchFormula& formula;
    int step;
    double du;
    SphereView result;
    SphereView upcoming = result;
    std::optional<SphereView> forcing = {};
  };

  void apply(const Task& task, Share share);

 private:
  /// A sample of a radial stencil, at one step of the march.
  struct Sample {
    int input;
    double weight;
    SphereView shell;
  };

  /// A stretch of a patch's plane.
  struct Stretch {
    Patch patch;
    int start;
    int end;
  };

  void find_samples(const Task& task, const kernels::MarchCell& cell,
                    const kernels::MarchBlock& block);
  Stretch stretch(Patch patch, const kernels::MarchBlock& block, int reach) const;
  void set_terms(const kernels::MarchFormula& formula, Patch patch,
                 const kernels::MarchBlock& block);
  void set_terms(const kernels::MarchInput& input, std::span<const Sample> samples, int part,
                 Stretch read, int terms_start, double* room);
  static void sum(std::span<const Sample> samples, int part, Stretch stretch, double* result);

  const Patches& patches_;
  const MarchGrid& grid_;
  const Cones& cones_;
  int rows_per_block_;
  int sum_size_;
  Reals sums_;
  std::vector<double> unknown_weights_;
  std::vector<Sample> samples_;
  std::vector<kernels::MarchTerm> terms_;
};

}  // namespace nullcone::runtime
