#include "nullcone/codegen/finite_difference/cells.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nullcone::codegen {

namespace {

/// A grid on which no stencil reaches both the middle and an end.
constexpr int model_points = 4 * dsl::stencil_reach_limit + 12;
constexpr int middle_step = model_points / 2;

bool holds_unknown(const CellStencil& stencil) {
  return std::ranges::count(stencil.samples, Level::unknown, &CellSample::level) > 0;
}

bool same_stencils(const Cell& a, const Cell& b) {
  return a.rule == b.rule && std::ranges::equal(a.stencils, b.stencils, {}, &CellStencil::stencil,
                                                &CellStencil::stencil);
}

/// Follows the march on the model grid. Positions are in half cells from the worldtube.
class CellChooser {
 public:
  CellChooser(const dsl::Equations& equations, const dsl::FiniteDifferenceScheme& scheme,
              std::string field, std::vector<CellInput> inputs)
      : equations_(equations),
        scheme_(scheme),
        field_(std::move(field)),
        inputs_(std::move(inputs)) {}

  Cells choose() {
    const auto [preferred, general] = rules();
    if (!cell_at(preferred, middle_step)) {
      throw misfit(preferred, middle_step);
    }
    Cells cells;
    for (int step = 1 - stagger(field_); step < model_points; ++step) {
      std::optional<Cell> cell = cell_at(preferred, step);
      cell = cell ? cell : cell_at(general, step);
      if (!cell) {
        throw misfit(general, step);
      }
      if (cells.all.empty() || !same_stencils(cells.all.back(), *cell)) {
        cells.all.push_back(*cell);
      }
    }
    return cells;
  }

  bool reaches_unknown(const CellInput& input) {
    const auto [preferred, general] = rules();
    for (int step = 1 - stagger(field_); step < model_points; ++step) {
      for (const dsl::MarchRule* rule : {&preferred, &general}) {
        const std::optional<CellStencil> fitted = first_fit(*rule, input, step);
        if (fitted && holds_unknown(*fitted)) {
          return true;
        }
      }
    }
    return false;
  }

 private:
  /// The field's own rule, and the one that it falls back on near the ends.
  std::pair<const dsl::MarchRule&, const dsl::MarchRule&> rules() const {
    const auto own = scheme_.field_rules.find(field_);
    const dsl::MarchRule& general = evolved(field_) ? scheme_.evolution : scheme_.hypersurface;
    return {own == scheme_.field_rules.end() ? general : own->second, general};
  }

  bool evolved(const std::string& field) const {
    const dsl::Equation* equation = equations_.equation_of(field);
    return equation != nullptr && equation->kind == dsl::EquationKind::evolution;
  }

  int stagger(const std::string& field) const { return scheme_.staggered.contains(field) ? 1 : 0; }

  /// Each step finds the evolved fields, and then the others.
  bool found_earlier(const std::string& field) const {
    const auto rank = [&](const std::string& name) {
      return std::pair(!evolved(name), equations_.equation_of(name));
    };
    return field_.empty() || rank(field) < rank(field_);
  }

  std::optional<Level> level_of(const CellInput& input, int half_u, int position, int step) const {
    const int new_half_u = evolved(field_) ? 1 : 0;
    if (half_u == new_half_u - 2 && !field_.empty()) {
      return Level::old_cone;
    }
    if (half_u != new_half_u) {
      return std::nullopt;
    }
    const int newest = 2 * step + stagger(input.field);
    if (position < newest || position == 0 || (position == newest && found_earlier(input.field))) {
      return Level::new_cone;
    }
    return position == newest && input.implicit ? std::optional(Level::unknown) : std::nullopt;
  }

  std::optional<CellStencil> fit(const dsl::Stencil& stencil, const CellInput& input, int step,
                                 int centre) {
    if (!weights_.contains(&stencil)) {
      weights_[&stencil] = stencil_weights(stencil);
    }
    const int parity = stagger(input.field);
    CellStencil fitted{&stencil, {}};
    for (const auto& [offset, weight] : weights_[&stencil]) {
      const int position = 2 * step + centre + offset.half_cells;
      const bool on_grid =
          position == 0 || (position > 0 && position % 2 == parity && position < 2 * model_points);
      const std::optional<Level> level = level_of(input, offset.half_u, position, step);
      if (!on_grid || !level) {
        return std::nullopt;
      }
      fitted.samples.push_back({*level, (position + parity) / 2 - step, weight});
    }
    return fitted;
  }

  std::optional<CellStencil> first_fit(const dsl::MarchRule& rule, const CellInput& input,
                                       int step) {
    for (const dsl::StencilUse& use : rule.stencils) {
      const dsl::Stencil& stencil = scheme_.stencil(use.stencil);
      if (stencil.approximates == input.derivative &&
          (use.only_for.empty() || use.only_for == input.field)) {
        if (auto fitted = fit(stencil, input, step, centre_of(rule))) {
          return fitted;
        }
      }
    }
    return std::nullopt;
  }

  int centre_of(const dsl::MarchRule& rule) const {
    return stagger(field_) - rule.half_cells_behind;
  }

  std::optional<Cell> cell_at(const dsl::MarchRule& rule, int step) {
    Cell cell{step > middle_step ? step - model_points : step, &rule, centre_of(rule), {}};
    for (const CellInput& input : inputs_) {
      const std::optional<CellStencil> fitted = first_fit(rule, input, step);
      if (!fitted) {
        return std::nullopt;
      }
      cell.stencils.push_back(*fitted);
    }
    const bool solvable = field_.empty() || std::ranges::any_of(cell.stencils, holds_unknown);
    return solvable ? std::optional(cell) : std::nullopt;
  }

  dsl::SpecError misfit(const dsl::MarchRule& rule, int step) {
    const std::string what = field_.empty() ? "the step limit" : "the equation for " + field_;
    const std::string place =
        step == middle_step  ? "inside the grid"
        : step < middle_step ? fmt::format("at step {} from the worldtube", step)
                             : fmt::format("at step {} from infinity", model_points - 1 - step);
    for (const CellInput& input : inputs_) {
      if (!first_fit(rule, input, step)) {
        return {rule.where,
                fmt::format("{} needs {}, but {} no stencil in this list fits", what,
                            to_string(input.derivative, input.field), place),
                fmt::format("Add one whose points are on {}'s grid, and that the march has found "
                            "by then.",
                            input.field)};
      }
    }
    return {
        rule.where, fmt::format("{} does not hold its unknown {}", what, place),
        fmt::format("Put first in the list a stencil that reaches the new value of {}.", field_)};
  }

  const dsl::Equations& equations_;
  const dsl::FiniteDifferenceScheme& scheme_;
  std::string field_;
  std::vector<CellInput> inputs_;
  std::map<const dsl::Stencil*, std::vector<WeightedPoint>> weights_;
};

}  // namespace

const Cell& Cells::interior() const {
  return *std::ranges::max_element(all, {}, &Cell::first_step);
}

int Cells::fewest_radial_points() const {
  int tail = 0;
  int reach = 0;
  for (const Cell& cell : all) {
    tail = std::max(tail, -cell.first_step);
    for (const CellStencil& stencil : cell.stencils) {
      for (const CellSample& sample : stencil.samples) {
        reach = std::max(reach, std::abs(sample.shell));
      }
    }
  }
  const int head = interior().first_step;
  return std::max(head + tail, std::max(head, tail) + reach) + 1;
}

Cells choose_cells(const dsl::Equations& equations, const dsl::FiniteDifferenceScheme& scheme,
                   const std::string& field, const std::vector<CellInput>& inputs) {
  return CellChooser(equations, scheme, field, inputs).choose();
}

bool reaches_unknown(const dsl::Equations& equations, const dsl::FiniteDifferenceScheme& scheme,
                     const CellInput& input) {
  return CellChooser(equations, scheme, input.field, {}).reaches_unknown(input);
}

}  // namespace nullcone::codegen
