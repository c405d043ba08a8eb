#include "nullcone/runtime/march/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/support/vector_clones.hpp"

namespace nullcone::runtime {
namespace {

constexpr int rays_per_block = 1000;
constexpr int terms_per_pass = 4;

/// A few terms of a radial stencil, to be summed in one pass over memory.
struct Pass {
  std::array<const double*, terms_per_pass> sources{};
  std::array<double, terms_per_pass> weights{};
  int count = 0;
};

template <int count>
void sum_terms(const Pass pass, bool add, int size, double* __restrict sum) {
  for (int ray = 0; ray < size; ++ray) {
    double value = add ? sum[ray] : 0.0;
    for (int term = 0; term < count; ++term) {
      value += pass.weights[term] * pass.sources[term][ray];
    }
    sum[ray] = value;
  }
}

NULLCONE_VECTOR_CLONES
void run(const Pass& pass, bool add, int size, double* sum) {
  switch (pass.count) {
    case 0:
      return sum_terms<0>(pass, add, size, sum);
    case 1:
      return sum_terms<1>(pass, add, size, sum);
    case 2:
      return sum_terms<2>(pass, add, size, sum);
    case 3:
      return sum_terms<3>(pass, add, size, sum);
    default:
      return sum_terms<4>(pass, add, size, sum);
  }
}

double power(double base, int exponent) {
  double result = 1;
  for (int factor = 0; factor < std::abs(exponent); ++factor) {
    result *= base;
  }
  return exponent < 0 ? 1 / result : result;
}

}  // namespace

const kernels::MarchCell& cell_at(const kernels::MarchFormula& formula, int step, int points) {
  const auto first_step = [points](const kernels::MarchCell& cell) {
    return cell.first_step < 0 ? cell.first_step + points : cell.first_step;
  };
  int index = formula.cell_count - 1;
  while (first_step(formula.cells[index]) > step) {
    --index;
  }
  return formula.cells[index];
}

int Sweep::largest_angular_size(int halo) {
  const int overlap = 4;
  return kernels::plane_stride / (2 * halo + 1) / 2 - halo - overlap;
}

Sweep::Sweep(const Patches& patches, const MarchGrid& grid, const Cones& cones)
    : patches_(patches), grid_(grid), cones_(cones) {
  const int longest_row = row_end(0) - row_start(0);
  rows_per_block_ = std::min(std::max(rays_per_block / longest_row, 8),
                             kernels::plane_stride / longest_row - 2 * patches.halo());
}

void Sweep::make_room_for(const kernels::MarchFormula& formula) {
  const auto planes = static_cast<std::size_t>(formula.plane_count);
  planes_.resize(std::max(planes_.size(), planes * kernels::plane_stride));
  unknown_weights_.resize(std::max(unknown_weights_.size(), planes));
  for (const kernels::MarchCell& cell : std::span(formula.cells, formula.cell_count)) {
    terms_.reserve(cell.sample_count);
  }
}

int Sweep::row_start(int row) const {
  const kernels::PatchRow& widest = patches_.rows(patches_.halo())[row];
  return widest.origin - widest.half_width;
}

int Sweep::row_end(int row) const {
  const kernels::PatchRow& widest = patches_.rows(patches_.halo())[row];
  return widest.origin + widest.half_width + 1;
}

void Sweep::find_terms(const Task& task, const kernels::MarchCell& cell) {
  terms_.clear();
  std::fill(unknown_weights_.begin(), unknown_weights_.end(), 0.0);
  for (const kernels::MarchSample& sample : std::span(cell.samples, cell.sample_count)) {
    const double weight =
        sample.weight * power(task.du, sample.du_power) * power(grid_.dx(), sample.dx_power);
    const int source = task.formula.inputs[sample.input].source;
    const int shell = source < 0 ? 0 : task.step + sample.shell;
    if (sample.level == kernels::MarchLevel::unknown) {
      unknown_weights_[sample.input] += weight;
    } else if (sample.level == kernels::MarchLevel::old_cone) {
      terms_.push_back({sample.input, weight, cones_.old_shell(source, shell)});
    } else {
      terms_.push_back({sample.input, weight, cones_.new_shell(source, shell)});
    }
  }
}

void Sweep::fill_planes(const kernels::MarchFormula& formula, Patch patch,
                        const kernels::MarchBlock& block) {
  auto first = terms_.begin();
  for (int index = 0; index < formula.input_count; ++index) {
    const kernels::MarchInput& input = formula.inputs[index];
    const auto last =
        std::find_if(first, terms_.end(), [&](const Term& term) { return term.input != index; });
    const int start = row_start(block.first_row - input.reach);
    const int size = row_end(block.last_row + input.reach) - start;
    for (int part = 0; part < input.parts; ++part) {
      double* sum =
          &planes_[(input.plane + part) * kernels::plane_stride + start - block.planes_start];
      auto term = first;
      do {
        const bool add = term != first;
        Pass pass;
        for (; term != last && pass.count < terms_per_pass; ++term, ++pass.count) {
          pass.sources[pass.count] = term->shell.plane(patch, part) + start;
          pass.weights[pass.count] = term->weight;
        }
        run(pass, add, size, sum);
      } while (term != last);
    }
    first = last;
  }
}

void Sweep::apply(const Task& task, Share share) {
  const kernels::MarchFormula& formula = task.formula;
  const kernels::MarchCell& cell = cell_at(formula, task.step, grid_.points());
  find_terms(task, cell);

  kernels::MarchBlock block{};
  block.rows = patches_.rows(formula.halo);
  block.q = patches_.coordinates();
  block.planes = planes_.data();
  block.unknown_weights = unknown_weights_.data();
  block.x = grid_.x(task.step + cell.centre_x);
  block.radius = *cones_.new_shell(kernels::radius_source, 0).plane(Patch::north, 0);
  block.dx = grid_.dx();
  block.dq = patches_.spacing();

  // The rows of the two patches are counted in turn, and each thread has a run of them.
  const int top = patches_.top_row(formula.halo);
  const int rows = 2 * top + 1;
  const int end = 2 * rows * (share.index + 1) / share.count;
  for (int row = 2 * rows * share.index / share.count; row < end;) {
    const Patch patch = both_patches[row / rows];
    const int count = std::min({rows_per_block_, end - row, rows - row % rows});
    block.first_row = row % rows - top;
    block.last_row = block.first_row + count - 1;
    block.planes_start =
        row_start(std::max(block.first_row - patches_.halo(), -patches_.top_row(patches_.halo())));
    block.real = task.result.plane(patch, 0);
    block.imaginary = task.result.plane(patch, task.result.parts() - 1);
    if (task.forcing) {
      block.forcing_real = task.forcing->plane(patch, 0);
      block.forcing_imaginary = task.forcing->plane(patch, 1);
    }
    fill_planes(formula, patch, block);
    formula.kernel(block);
    row += count;
  }
}

}  // namespace nullcone::runtime
