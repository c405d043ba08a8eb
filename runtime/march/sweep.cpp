#include "nullcone/runtime/march/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/support/vector_clones.hpp"

namespace nullcone::runtime {
namespace {

/// The sums for this many rays fit in the outer caches. Smaller blocks measured slower.
constexpr int rays_per_block = 5000;
constexpr int terms_per_pass = 6;

/// A few terms of a radial stencil, to be summed in one pass over memory.
struct SumPass {
  std::array<const double*, terms_per_pass> sources{};
  std::array<double, terms_per_pass> weights{};
  int count = 0;
};

template <int count>
void sum_terms(const SumPass pass, bool add, int size, double* __restrict sum) {
#pragma GCC unroll 4
  for (int ray = 0; ray < size; ++ray) {
    double value = add ? sum[ray] : 0.0;
    for (int term = 0; term < count; ++term) {
      value += pass.weights[term] * pass.sources[term][ray];
    }
    sum[ray] = value;
  }
}

NULLCONE_VECTOR_CLONES
void sum_pass(const SumPass& pass, bool add, int size, double* sum) {
  switch (pass.count) {
    case 0:
      return sum_terms<0>(pass, add, size, sum);
    case 1:
      return sum_terms<1>(pass, add, size, sum);
    case 2:
      return sum_terms<2>(pass, add, size, sum);
    case 3:
      return sum_terms<3>(pass, add, size, sum);
    case 4:
      return sum_terms<4>(pass, add, size, sum);
    case 5:
      return sum_terms<5>(pass, add, size, sum);
    default:
      return sum_terms<6>(pass, add, size, sum);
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

Sweep::Sweep(const Patches& patches, const MarchGrid& grid, const Cones& cones)
    : patches_(patches), grid_(grid), cones_(cones) {
  const int longest_row = 2 * patches.rows(patches.halo())[0].half_width + 1;
  rows_per_block_ = std::min(std::max(rays_per_block / longest_row, 8), longest_row);
  const int lines = (rows_per_block_ + 2 * patches.halo()) * longest_row / cache_line + 2;
  // An odd number of cache lines spreads the sums over the sets of a cache.
  sum_size_ = (lines | 1) * cache_line;
}

void Sweep::make_room_for(const kernels::MarchFormula& formula) {
  const auto inputs = static_cast<std::size_t>(formula.input_count);
  sums_.resize(std::max(sums_.size(), 2 * inputs * sum_size_));
  unknown_weights_.resize(std::max(unknown_weights_.size(), inputs));
  terms_.resize(std::max(terms_.size(), static_cast<std::size_t>(formula.term_count)));
  for (const kernels::MarchCell& cell : std::span(formula.cells, formula.cell_count)) {
    samples_.reserve(cell.sample_count);
  }
}

void Sweep::find_samples(const Task& task, const kernels::MarchCell& cell,
                         const kernels::MarchBlock& block) {
  samples_.clear();
  std::fill(unknown_weights_.begin(), unknown_weights_.end(), 0.0);
  for (const kernels::MarchSample& sample : std::span(cell.samples, cell.sample_count)) {
    const double weight = sample.weight * power(task.du, sample.du_power) *
                          power(block.dx, sample.dx_power) *
                          (sample.factor != nullptr ? sample.factor(block.x, block.radius) : 1);
    if (sample.level == kernels::MarchLevel::unknown) {
      unknown_weights_[sample.input] += weight;
      continue;
    }
    const int source = task.formula.inputs[sample.input].source;
    const int shell = source < 0 ? 0 : task.step + sample.shell;
    const SphereView values = sample.level == kernels::MarchLevel::old_cone
                                  ? cones_.old_shell(source, shell)
                                  : cones_.new_shell(source, shell);
    if (!samples_.empty() && samples_.back().input == sample.input &&
        samples_.back().shell == values) {
      samples_.back().weight += weight;
    } else {
      samples_.push_back({sample.input, weight, values});
    }
  }
}

/// The rows of `block` and those within `reach` of them, from the start of a cache line.
Sweep::Stretch Sweep::stretch(Patch patch, const kernels::MarchBlock& block, int reach) const {
  const int top = patches_.top_row(patches_.halo());
  const kernels::PatchRow* rows = patches_.rows(patches_.halo());
  const kernels::PatchRow& first = rows[std::max(block.first_row - reach, -top)];
  const kernels::PatchRow& last = rows[std::min(block.last_row + reach, top)];
  return {patch, (first.origin - first.half_width) / cache_line * cache_line,
          last.origin + last.half_width + 1};
}

void Sweep::sum(std::span<const Sample> samples, int part, Stretch stretch, double* result) {
  auto sample = samples.begin();
  do {
    const bool add = sample != samples.begin();
    SumPass pass;
    for (; sample != samples.end() && pass.count < terms_per_pass; ++sample, ++pass.count) {
      pass.sources[pass.count] = sample->shell.plane(stretch.patch, part) + stretch.start;
      pass.weights[pass.count] = sample->weight;
    }
    sum_pass(pass, add, stretch.end - stretch.start, result);
  } while (sample != samples.end());
}

void Sweep::set_terms(const kernels::MarchInput& input, std::span<const Sample> samples, int part,
                      Stretch read, int terms_start, double* room) {
  const std::span terms(&terms_[input.first_term], input.term_count);
  if (!samples.empty() && samples.size() <= terms.size() &&
      (input.reach == 0 || samples.front().weight == 1)) {
    for (std::size_t term = 0; term < terms.size(); ++term) {
      const Sample& sample = samples[std::min(term, samples.size() - 1)];
      terms[term].parts[part] = sample.shell.plane(read.patch, part) + terms_start;
      terms[term].weight = term < samples.size() ? sample.weight : 0;
    }
    return;
  }
  sum(samples, part, read, room + (read.start - terms_start));
  for (kernels::MarchTerm& term : terms) {
    term.parts[part] = room;
    term.weight = &term == &terms.front() ? 1 : 0;
  }
}

// One part at a time, so that a field's value and its slope find their shells in the cache.
void Sweep::set_terms(const kernels::MarchFormula& formula, Patch patch,
                      const kernels::MarchBlock& block) {
  for (int part = 0; part < 2; ++part) {
    auto first = samples_.begin();
    for (int index = 0; index < formula.input_count; ++index) {
      const kernels::MarchInput& input = formula.inputs[index];
      const auto last = std::find_if(first, samples_.end(),
                                     [&](const Sample& sample) { return sample.input != index; });
      if (part < input.parts && input.term_count > 0) {
        set_terms(input, {first, last}, part, stretch(patch, block, input.reach), block.terms_start,
                  &sums_[(2 * index + part) * static_cast<std::size_t>(sum_size_)]);
      }
      first = last;
    }
  }
}

void Sweep::apply(const Task& task, Share share) {
  const kernels::MarchFormula& formula = task.formula;
  const kernels::MarchCell& cell = cell_at(formula, task.step, grid_.points());
  kernels::MarchBlock block{};
  block.rows = patches_.rows(formula.halo);
  block.q = patches_.coordinates();
  block.terms = terms_.data();
  block.unknown_weights = unknown_weights_.data();
  block.x = grid_.x(task.step + cell.centre_x);
  block.radius = *cones_.new_shell(kernels::radius_source, 0).plane(Patch::north, 0);
  block.dx = grid_.dx();
  block.dq = patches_.spacing();
  find_samples(task, cell, block);

  // The rows of the two patches are counted in turn, and each thread has a run of them.
  const int top = patches_.top_row(formula.halo);
  const int rows = 2 * top + 1;
  const int end = 2 * rows * (share.index + 1) / share.count;
  for (int row = 2 * rows * share.index / share.count; row < end;) {
    const Patch patch = both_patches[row / rows];
    const int count = std::min({rows_per_block_, end - row, rows - row % rows});
    block.first_row = row % rows - top;
    block.last_row = block.first_row + count - 1;
    block.terms_start = stretch(patch, block, patches_.halo()).start;
    block.real = task.result.plane(patch, 0);
    block.imaginary = task.result.plane(patch, task.result.parts() - 1);
    block.upcoming[0] = task.upcoming.plane(patch, 0);
    block.upcoming[1] = task.upcoming.plane(patch, task.upcoming.parts() - 1);
    if (task.forcing) {
      block.forcing_real = task.forcing->plane(patch, 0);
      block.forcing_imaginary = task.forcing->plane(patch, 1);
    }
    set_terms(formula, patch, block);
    formula.kernel(block);
    row += count;
  }
}

}  // namespace nullcone::runtime
