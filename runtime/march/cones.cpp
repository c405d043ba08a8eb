#include "nullcone/runtime/march/cones.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "nullcone/runtime/support/archive.hpp"

namespace nullcone::runtime {
namespace {

struct OldShells {
  int innermost;
  int outermost;
};

/// The shell of a field that a step writes, counted from the step.
int written_shell(const kernels::KernelSet& kernels, int field) {
  return kernels.march->staggered[field] ? 1 : 0;
}

/// Those that a step may read, counted from the step. If it reads none, the outermost is the one
/// that it overwrites.
OldShells old_shells(const kernels::KernelSet& kernels, const kernels::MarchSystem& system,
                     int field) {
  const int written = written_shell(kernels, field);
  OldShells shells{written, written - 1};
  for (const auto& formula : std::span(system.equations, kernels.field_count)) {
    for (const auto& cell : std::span(formula.cells, formula.cell_count)) {
      for (const auto& [source, level, shell] : std::span(cell.shells, cell.shell_count)) {
        if (level == kernels::MarchLevel::old_cone && source == field) {
          shells = {std::min(shells.innermost, shell), std::max(shells.outermost, shell)};
        }
      }
    }
  }
  return shells;
}

/// The least shift with which no shell of the old cone is overwritten before its last use.
int ring_shift(const kernels::KernelSet& kernels, const kernels::MarchSystem& system, int field) {
  return written_shell(kernels, field) + 1 - old_shells(kernels, system, field).innermost;
}

int shell_count(const kernels::KernelSet& kernels, int field, int radial_points) {
  return radial_points + written_shell(kernels, field);
}

int part_count(const kernels::Field& field) {
  return field.real ? 1 : 2;
}

/// The march reads dozens of planes at once, which is more than small pages serve well. It is only
/// advice, so a refusal does no harm.
void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(sysconf(_SC_PAGESIZE), 1, start, bytes) != nullptr) {
    madvise(start, bytes, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace

Cones::Cones(const kernels::KernelSet& kernels, const kernels::MarchSystem& system,
             int radial_points, int plane_size)
    : plane_size_(plane_size), rings_(-kernels::du_radius_source, Ring{1, 2, 1}) {
  for (int field = 0; field < kernels.field_count; ++field) {
    const int shift = ring_shift(kernels, system, field);
    const int slots = shell_count(kernels, field, radial_points) + shift;
    rings_.push_back({part_count(kernels.fields[field]), slots, shift,
                      old_shells(kernels, system, field).outermost});
  }
  std::size_t size = 0;
  for (Ring& ring : rings_) {
    ring.start = size;
    size += both_patches.size() * ring.slots * ring.parts * plane_size;
  }
  values_.reserve(size);
  ask_for_huge_pages(values_.data(), size * sizeof(double));
  values_.resize(size);
}

double Cones::bytes(const kernels::KernelSet& kernels, const kernels::MarchSystem& system,
                    int radial_points, double plane_size) {
  double planes = 0;
  for (int field = 0; field < kernels.field_count; ++field) {
    const double slots = 1.0 + radial_points + ring_shift(kernels, system, field);
    planes += slots * part_count(kernels.fields[field]) * both_patches.size();
  }
  return planes * plane_size * sizeof(double);
}

SphereView Cones::view(int source, int shell, long turns) const {
  const Ring& ring = rings_[source - kernels::du_radius_source];
  const std::size_t slot = (shell + turns * (ring.slots - ring.shift)) % ring.slots;
  return {&values_[ring.start + slot * both_patches.size() * ring.parts * plane_size_], ring.parts,
          plane_size_};
}

SphereView Cones::upcoming_shell(int field, int step) const {
  return old_shell(field, step + 1 + rings_[field - kernels::du_radius_source].lead);
}

void Cones::advance() {
  old_turns_ = turns_++;
}

void Cones::archive(Archive& state) {
  const std::size_t size = values_.size();
  state(turns_, old_turns_, values_);
  if (values_.size() != size) {
    values_.resize(size);
    throw InputError("the saved state is of another grid. Start the run again without resuming.");
  }
}

}  // namespace nullcone::runtime
