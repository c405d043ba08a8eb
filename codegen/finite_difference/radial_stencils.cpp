#include "nullcone/codegen/finite_difference/radial_stencils.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/arithmetic/regroup.hpp"

namespace nullcone::codegen {

namespace {

std::string description_of(const KernelInput& input, std::size_t cell) {
  if (input.stencils.empty()) {
    return input.name + input.note;
  }
  const dsl::Stencil& stencil = *input.stencils[cell];
  return fmt::format("{}, by {} from {}{}", input.name, stencil.name, stencil.where.label(),
                     input.note);
}

ex shell_symbol(const SourceShell& shell) {
  return real_symbol(fmt::format("{} {}[{}]", shell.source.field,
                                 shell.level == Level::old_cone ? "old" : "new", shell.shell));
}

class StencilBuilder {
 public:
  StencilBuilder(std::size_t cell, const ChainRule& chain) : cell_(cell), chain_(chain) {}

  void add(const KernelInput& input) {
    StencilInput placed{description_of(input, cell_), input.type.real};
    for (const CellSample& sample : input.samples[cell_]) {
      if (sample.level == Level::unknown) {
        placed.unknown_weight += sample.full_weight();
      }
    }
    const ShellWeights weights = input.known_weights(cell_);
    // A single shell is read where it lies, if the kernel can give it its weight.
    if (weights.size() == 1 && (input.weighted || weights.begin()->second.is_equal(1))) {
      const auto [level, shell] = weights.begin()->first;
      placed.shell = place_of({input.source, level, shell});
      placed.weight = weights.begin()->second;
    } else if (!input.merged) {
      placed.first_sum = add_sum(input, weights, placed.description);
    }
    stencils_.inputs.push_back(placed);
  }

  RadialStencils finish() {
    for (auto& [source, pending] : pending_) {
      pending.sums.program = regroup(lower({pending.outputs, {}, block_scalars(chain_)}));
      stencils_.sums.push_back(pending.sums);
    }
    return stencils_;
  }

 private:
  struct Pending {
    SourceSums sums;
    std::vector<Output> outputs;
  };

  std::size_t place_of(const SourceShell& shell) {
    std::vector<SourceShell>& shells = stencils_.shells;
    const std::size_t place = std::ranges::find(shells, shell) - shells.begin();
    if (place == shells.size()) {
      shells.push_back(shell);
    }
    return place;
  }

  /// Returns the first of the planes that it takes.
  std::size_t add_sum(const KernelInput& input, const ShellWeights& weights,
                      const std::string& description) {
    auto& [sums, outputs] = pending_[input.source];
    ex sum = 0;
    for (const auto& [place, weight] : weights) {
      const SourceShell shell{input.source, place.first, place.second};
      const ex symbol = shell_symbol(shell);
      sums.shells[symbol] = place_of(shell);
      sum += weight * symbol;
    }
    outputs.push_back({sum, true, description});
    sums.parts = input.type.real ? 1 : 2;
    sums.first_sums.push_back(stencils_.sum_count);
    stencils_.sum_count += sums.parts;
    return sums.first_sums.back();
  }

  std::size_t cell_;
  const ChainRule& chain_;
  RadialStencils stencils_;
  std::map<Source, Pending> pending_;
};

}  // namespace

int RadialStencils::operations() const {
  int total = 0;
  for (const SourceSums& source : sums) {
    total += source.parts * source.program.count().flops();
  }
  return total;
}

RadialStencils radial_stencils(const PointKernel& kernel, std::size_t cell,
                               const ChainRule& chain) {
  StencilBuilder builder(cell, chain);
  for (const KernelInput& input : kernel.inputs) {
    builder.add(input);
  }
  return builder.finish();
}

}  // namespace nullcone::codegen
