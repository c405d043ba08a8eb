#include "nullcone/codegen/finite_difference/point_kernel.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nullcone::codegen {

namespace {

class KernelBuilder {
 public:
  KernelBuilder(const DiscreteSystem& system, const DiscreteFormula& formula, bool evolved)
      : system_(system),
        chain_(system.chain_rule()),
        formula_(formula),
        evolved_(evolved),
        angular_(system.scheme()),
        definitions_(chain_.definitions()) {
    add_field_inputs();
    add_radius_inputs();
  }

  /// The residual is a z + b conj(z) + c in the unknown z.
  ex solution(bool real) {
    ex a = 0;
    ex b = 0;
    for (const Operand& operand : formula_.operands) {
      if (formula_.inputs[operand.input].implicit) {
        const ex weight = unknown_weight(operand.input);
        a += weight * chain_.coefficient(formula_.value, operand.symbol);
        b += real ? 0 : weight * chain_.coefficient(formula_.value, conj(operand.symbol));
      }
    }
    a = named("unknown factor", a, looks_zero(chain_.expanded(a - conj(a))));
    const ex c = named("known part", formula_.value - forcing_symbol(real), real);
    if (b.is_zero()) {
      return -c / a;
    }
    b = named("conjugate factor", b, false);
    return (b * conj(c) - conj(a) * c) / (a * conj(a) - b * conj(b));
  }

  PointKernel finish(const Output& output) {
    Formulas formulas{{output}, definitions_, {chain_.x(), step_dx(), step_dq()}};
    const std::vector<Definition>& angular = angular_.definitions();
    formulas.definitions.insert(formulas.definitions.end(), angular.begin(), angular.end());
    if (!chain_.calculus().has_field(chain_.radius_name())) {
      formulas.uniform.push_back(chain_.radius());
    }
    for (std::size_t input = 0; input < formula_.inputs.size(); ++input) {
      formulas.uniform.push_back(unknown_weight(input));
    }
    kernel_.program = lower(formulas);
    for (const ex& symbol : kernel_.program.inputs) {
      if (const std::optional<PlanePoint> point = angular_.point_of(symbol)) {
        kernel_.points[symbol] = *point;
        int& reach = kernel_.inputs[point->plane].reach;
        reach = std::max({reach, std::abs(point->column), std::abs(point->row)});
      }
    }
    return kernel_;
  }

 private:
  ex named(const std::string& name, const ex& value, bool real) {
    definitions_.push_back({make_symbol(name, real), value});
    return definitions_.back().symbol;
  }

  KernelInput& add_input(const std::string& name, const std::string& field) {
    const dsl::Type type = chain_.calculus().type({field});
    kernel_.inputs.push_back(
        {{kernel_.inputs.size(), name, type}, field, false, kernel_.plane_count});
    kernel_.plane_count += type.real ? 1 : 2;
    return kernel_.inputs.back();
  }

  void add_field_inputs() {
    for (std::size_t index = 0; index < formula_.inputs.size(); ++index) {
      const auto& [field, derivative, implicit] = formula_.inputs[index];
      const std::string name = to_string(derivative, field) + (implicit ? " known" : "");
      KernelInput& input = add_input(name, field);
      for (const Cell& cell : formula_.cells.all) {
        input.samples.push_back(cell.stencils[index].samples);
      }
    }
    for (const Operand& operand : formula_.operands) {
      const Plane plane = kernel_.inputs[operand.input].plane;
      ex value = angular_.derivative(plane, operand.jet.eth, operand.jet.ethb);
      if (formula_.inputs[operand.input].implicit && operand.jet.du > 0 &&
          system_.scheme().dissipation) {
        value += angular_.damped(split_off_old_cone(operand.input));
      }
      definitions_.push_back({operand.symbol, value});
    }
  }

  /// Moves an input's samples on the old cone to a plane of their own.
  Plane split_off_old_cone(std::size_t index) {
    const CellInput& whole = formula_.inputs[index];
    KernelInput& old = add_input(to_string(whole.derivative, whole.field) + " old", whole.field);
    const auto is_old = [](const CellSample& sample) { return sample.level == Level::old_cone; };
    for (std::vector<CellSample>& samples : kernel_.inputs[index].samples) {
      std::ranges::copy_if(samples, std::back_inserter(old.samples.emplace_back()), is_old);
      std::erase_if(samples, is_old);
    }
    return old.plane;
  }

  /// R is known on the cones, and is their mean between them.
  void add_radius_inputs() {
    const StepMonomial half{GiNaC::numeric(1, 2)};
    const std::vector<CellSample> samples =
        evolved_ ? std::vector<CellSample>{{Level::new_cone, 0, half}, {Level::old_cone, 0, half}}
                 : std::vector<CellSample>{{Level::new_cone, 0, {1}}};
    std::map<int, Plane> planes;
    for (const Jet& jet : chain_.calculus().jets_in(chain_.expanded(formula_.value))) {
      if (jet.field != chain_.radius_name()) {
        continue;
      }
      if (!planes.contains(jet.du)) {
        KernelInput& input = add_input(dsl::to_string({.u = jet.du}, jet.field), jet.field);
        input.is_rate = jet.du > 0;
        input.samples.assign(formula_.cells.all.size(), samples);
        planes[jet.du] = input.plane;
      }
      definitions_.push_back(
          {chain_.calculus().symbol(jet), angular_.derivative(planes[jet.du], jet.eth, jet.ethb)});
    }
  }

  const DiscreteSystem& system_;
  const ChainRule& chain_;
  const DiscreteFormula& formula_;
  bool evolved_;
  AngularStencils angular_;
  std::vector<Definition> definitions_;
  PointKernel kernel_;
};

}  // namespace

ex unknown_weight(std::size_t input) {
  return real_symbol(fmt::format("unknown weight {}", input));
}

ex forcing_symbol(bool real) {
  return make_symbol("forcing term", real);
}

PointKernel solve_equation(const DiscreteSystem& system, const DiscreteEquation& equation) {
  KernelBuilder builder(system, equation.residual, equation.evolved());
  const bool real = equation.field().type.real;
  return builder.finish({builder.solution(real), real});
}

PointKernel evaluate_inverse_step(const DiscreteSystem& system) {
  return KernelBuilder(system, system.inverse_step(), false)
      .finish({system.inverse_step().value, true});
}

}  // namespace nullcone::codegen
