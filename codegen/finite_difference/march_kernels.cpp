#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/arithmetic/emit.hpp"
#include "nullcone/codegen/finite_difference/kernel_text.hpp"
#include "nullcone/codegen/pipeline/backends.hpp"

namespace nullcone::codegen {

namespace {

constexpr const char* formula_frame = R"(constexpr MarchFormula {name}_formula{{
    .kernel = {name},
    .halo = {halo},
    .input_count = {input_count},
    .inputs = {inputs},
    .term_count = {term_count},
    .cell_count = {cell_count},
    .cells = {name}_cells,
    .cost = {{.additions = {additions}, .multiplications = {multiplications}, .functions = {functions}}},
}};

)";

constexpr const char* system_frame = R"(constexpr MarchFormula {name}_equations[] = {{
{equations}}};

constexpr MarchSystem {name}{{
    .halo = {halo},
    .equations = {name}_equations,
    .inverse_step = {name}_inverse_step_formula,
}};

)";

constexpr const char* scheme_frame = R"(constexpr bool staggered_fields[] = {{{staggered}}};

constexpr MarchKernels march_kernels{{
    .constant_radius = constant_radius,
    .varying_radius = varying_radius,
    .staggered = staggered_fields,
    .worldtube_x = {worldtube_x},
    .infinity_x = {infinity_x},
    .radius_ratio = radius_ratio,
    .fewest_radial_points = {fewest},
    .default_radial_points = {radial_points},
    .default_angular_size = {angular_size},
    .interpolation_order = {interpolation_order},
    .step_share = {step_share},
    .fit_degree = {fit_degree},
    .fit_share = {fit_share},
}};
)";

std::string number(const ex& value) {
  return cpp_number(GiNaC::ex_to<GiNaC::numeric>(value.evalf()).real().to_double());
}

/// Kept as a fraction, so that a reader can hold it against the spec.
std::string fraction(const GiNaC::numeric& value) {
  return value.is_integer() ? number(value) : number(value.numer()) + " / " + number(value.denom());
}

const char* level_name(Level level) {
  return level == Level::old_cone ? "old_cone" : level == Level::new_cone ? "new_cone" : "unknown";
}

/// Writes the kernels and the tables of one kind of worldtube.
class SystemWriter {
 public:
  SystemWriter(const DiscreteSystem& system, std::string name)
      : system_(system), name_(std::move(name)), inverse_step_(evaluate_inverse_step(system)) {
    for (const DiscreteEquation& equation : system.equations()) {
      kernels_.push_back(solve_equation(system, equation));
    }
    find_halos();
  }

  std::string text() const {
    using namespace fmt::literals;
    std::string text;
    std::string formulas;
    for (std::size_t index = 0; index < kernels_.size(); ++index) {
      const DiscreteEquation& equation = system_.equations()[index];
      const std::string& field = equation.field().name;
      const std::string name = fmt::format("{}_{}_{}", name_, cpp_identifier(field), index);
      text += cpp_comment(fmt::format("The equation for {}, from {}, marched as {} says.", field,
                                      equation.compact->source.where.label(),
                                      equation.residual.cells.interior().rule->where.label()));
      text += formula(name, equation.residual, kernels_[index], halos_[index], equation.evolved());
      formulas += fmt::format("    {}_formula,\n", name);
    }
    text += cpp_comment(fmt::format("One over the step limit, from {}.",
                                    system_.scheme().step_limit->where.label()));
    text += formula(name_ + "_inverse_step", system_.inverse_step(), inverse_step_, 0, false);
    return text + fmt::format(fmt::runtime(system_frame), "name"_a = name_,
                              "equations"_a = formulas, "halo"_a = halo_);
  }

 private:
  std::optional<std::size_t> index_of(const std::string& field) const {
    for (std::size_t index = 0; index < kernels_.size(); ++index) {
      if (system_.equations()[index].field().name == field) {
        return index;
      }
    }
    return std::nullopt;
  }

  /// Only evolved fields are interpolated. Any other is found as far out as its readers need it.
  void find_halos() {
    halos_.assign(kernels_.size(), 0);
    const auto widen = [&](const PointKernel& reader, int reader_halo) {
      for (const KernelInput& input : reader.inputs) {
        halo_ = std::max(halo_, reader_halo + input.reach);
        const std::optional<std::size_t> source = index_of(input.field);
        if (source && !system_.equations()[*source].evolved()) {
          halos_[*source] = std::max(halos_[*source], reader_halo + input.reach);
        }
      }
    };
    widen(inverse_step_, 0);
    for (std::size_t index = kernels_.size(); index-- > 0;) {
      widen(kernels_[index], halos_[index]);
    }
  }

  std::string input_table(const std::string& name, const PointKernel& kernel) const {
    std::string text = fmt::format("constexpr MarchInput {}_inputs[] = {{\n", name);
    for (const KernelInput& input : kernel.inputs) {
      const std::optional<std::size_t> field = index_of(input.field);
      const std::string source = field           ? std::to_string(*field)
                                 : input.is_rate ? "du_radius_source"
                                                 : "radius_source";
      text += "    " + cpp_comment(input.name);
      text += fmt::format(
          "    {{.source = {}, .parts = {}, .reach = {}, .first_term = {}, .term_count = {}}},\n",
          source, input.type.real ? 1 : 2, input.reach, input.first_term, input.term_count);
    }
    return text + "};\n\n";
  }

  static std::string factor_name(const std::string& name, std::size_t factor) {
    return fmt::format("{}_factor{}", name, factor);
  }

  static std::string sample_rows(const std::string& name, const PointKernel& kernel,
                                 std::size_t cell, int& count) {
    std::string text;
    for (std::size_t index = 0; index < kernel.inputs.size(); ++index) {
      const KernelInput& input = kernel.inputs[index];
      std::string origin;
      if (!input.stencils.empty()) {
        const dsl::Stencil& stencil = *input.stencils[cell];
        origin = fmt::format(", by {} from {}", stencil.name, stencil.where.label());
      }
      text += "    " + cpp_comment(input.name + origin + input.note);
      for (const auto& [level, shell, weight, factor] : input.samples[cell]) {
        text += fmt::format("    {{{}, MarchLevel::{}, {}, {}, {}, {}{}}},\n", index,
                            level_name(level), shell, fraction(weight.coefficient), weight.du_power,
                            weight.dx_power, factor ? ", " + factor_name(name, *factor) : "");
        ++count;
      }
    }
    return text;
  }

  static std::string cell_tables(const std::string& name, const DiscreteFormula& formula,
                                 const PointKernel& kernel, bool evolved) {
    std::string tables;
    std::string cells;
    for (std::size_t index = 0; index < formula.cells.all.size(); ++index) {
      const Cell& cell = formula.cells.all[index];
      int count = 0;
      const std::string rows = sample_rows(name, kernel, index, count);
      const std::string table = count == 0 ? "nullptr" : fmt::format("{}_samples{}", name, index);
      if (count > 0) {
        tables += fmt::format("constexpr MarchSample {}[] = {{\n{}}};\n\n", table, rows);
      }
      cells += fmt::format(
          "    {{.first_step = {}, .centre_x = {}, .centre_u = {}, .sample_count = {},\n"
          "     .samples = {}}},\n",
          cell.first_step, cpp_number(cell.centre / 2.0), evolved ? "-0.5" : "0.0", count, table);
    }
    return tables + fmt::format("constexpr MarchCell {}_cells[] = {{\n{}}};\n\n", name, cells);
  }

  std::string formula(const std::string& name, const DiscreteFormula& formula,
                      const PointKernel& kernel, int halo, bool evolved) const {
    using namespace fmt::literals;
    const OperationCount count = kernel.program.count();
    const bool has_inputs = !kernel.inputs.empty();
    std::string functions = kernel_function(name, kernel, system_.chain_rule()) + "\n";
    for (std::size_t factor = 0; factor < kernel.factors.size(); ++factor) {
      functions +=
          scalar_function(factor_name(name, factor), kernel.factors[factor], system_.chain_rule()) +
          "\n";
    }
    return functions + (has_inputs ? input_table(name, kernel) : "") +
           cell_tables(name, formula, kernel, evolved) +
           fmt::format(fmt::runtime(formula_frame), "name"_a = name, "halo"_a = halo,
                       "input_count"_a = kernel.inputs.size(),
                       "inputs"_a = has_inputs ? name + "_inputs" : "nullptr",
                       "term_count"_a = kernel.term_count,
                       "cell_count"_a = formula.cells.all.size(), "additions"_a = count.additions,
                       "multiplications"_a = count.multiplications,
                       "functions"_a = count.functions);
  }

  const DiscreteSystem& system_;
  std::string name_;
  PointKernel inverse_step_;
  std::vector<PointKernel> kernels_;
  std::vector<int> halos_;
  int halo_ = 0;
};

int fewest_radial_points(const DiscreteSystem& system) {
  int fewest =
      std::max(system.scheme().fit_degree + 1, system.inverse_step().cells.fewest_radial_points());
  for (const DiscreteEquation& equation : system.equations()) {
    fewest = std::max(fewest, equation.residual.cells.fewest_radial_points());
  }
  return fewest;
}

}  // namespace

std::string generate_march_kernels(const Specs& specs, const CompactSystem& system) {
  using namespace fmt::literals;
  const auto scheme = dsl::read_finite_difference_scheme(specs.scheme, specs.equations);
  const DiscreteSystem constant(specs.equations, system, scheme, Radius::constant);
  const DiscreteSystem varying(specs.equations, system, scheme, Radius::varying);
  const ChainRule& chain = constant.chain_rule();
  std::vector<bool> staggered;
  for (const DiscreteEquation& equation : constant.equations()) {
    staggered.push_back(scheme.staggered.contains(equation.field().name));
  }
  return "// ---- A worldtube of constant areal radius R\n\n" +
         SystemWriter(constant, "constant_radius").text() +
         "// ---- A worldtube whose areal radius is R(u, angles)\n\n" +
         SystemWriter(varying, "varying_radius").text() +
         cpp_comment("R/r, from " + scheme.radius->where.label()) +
         scalar_function("radius_ratio", chain.radius_ratio(), chain) + "\n" +
         fmt::format(
             fmt::runtime(scheme_frame),
             "staggered"_a = fmt::format("{}", fmt::join(staggered, ", ")),
             "worldtube_x"_a = number(chain.worldtube_x()),
             "infinity_x"_a = number(chain.infinity_x()),
             "fewest"_a = std::max(fewest_radial_points(constant), fewest_radial_points(varying)),
             "radial_points"_a = scheme.radial_points, "angular_size"_a = scheme.angular_size,
             "interpolation_order"_a = scheme.interpolation_order,
             "step_share"_a = cpp_number(scheme.step_share), "fit_degree"_a = scheme.fit_degree,
             "fit_share"_a = cpp_number(scheme.fit_share));
}

}  // namespace nullcone::codegen
