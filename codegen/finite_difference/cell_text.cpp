#include "nullcone/codegen/finite_difference/cell_text.hpp"

#include <fmt/format.h>

#include "nullcone/codegen/arithmetic/emit.hpp"
#include "nullcone/codegen/finite_difference/kernel_text.hpp"

namespace nullcone::codegen {

namespace {

constexpr const char* source_frame = R"(  for (int part = 0; part < {parts}; ++part) {{
{uniform}    for (long place = begin; place < end; place += lanes) {{
{body}    }}
  }}
)";

constexpr const char* sums_frame = R"(void {name}(const MarchBlock& block, long begin, long end) {{
{sources}}}

)";

constexpr const char* cell_frame = R"(void {name}(const MarchBlock& block) {{
{uniform}  const MarchInput inputs[] = {{
{inputs}  }};
  {kernel}(block, inputs, {sums});
}}

)";

std::string source_loop(const SourceSums& sums, const ChainRule& chain) {
  using namespace fmt::literals;
  const auto read = [&](const ex& symbol, Part) {
    const auto shell = sums.shells.find(symbol);
    return shell == sums.shells.end()
               ? block_scalar(symbol, chain)
               : fmt::format("load(block.shells[{}].parts[part] + place)", shell->second);
  };
  const auto write = [&](std::size_t output, Part, const std::string& value) {
    return fmt::format("store(block.sums[{} + part] + place, {});", sums.first_sums[output], value);
  };
  const Code code = emit(sums.program, {read, write});
  return fmt::format(fmt::runtime(source_frame), "parts"_a = sums.parts,
                     "uniform"_a = indented(code.uniform, 4), "body"_a = indented(code.body, 6));
}

std::string planes_text(const StencilInput& input) {
  if (input.shell) {
    return fmt::format("block.shells[{}]", *input.shell);
  }
  if (input.first_sum) {
    const std::size_t last_sum = *input.first_sum + (input.real ? 0 : 1);
    return fmt::format("{{{{block.sums[{}], block.sums[{}]}}}}", *input.first_sum, last_sum);
  }
  return "{}";
}

}  // namespace

std::string cell_functions(const std::string& name, const std::string& kernel_name,
                           const RadialStencils& stencils, const ChainRule& chain) {
  using namespace fmt::literals;
  std::string sources;
  for (const SourceSums& sums : stencils.sums) {
    sources += source_loop(sums, chain);
  }
  const std::string sums_name = sources.empty() ? "nullptr" : name + "_sums";
  const std::string sums =
      sources.empty()
          ? ""
          : fmt::format(fmt::runtime(sums_frame), "name"_a = sums_name, "sources"_a = sources);

  Formulas weights{{}, {}, block_scalars(chain)};
  for (const StencilInput& input : stencils.inputs) {
    weights.outputs.push_back({input.weight, true});
    weights.outputs.push_back({input.unknown_weight, true});
  }
  const ScalarCode code = emit_scalars(
      lower(weights), [&](const ex& symbol, Part) { return block_scalar(symbol, chain); });
  std::string inputs;
  for (std::size_t index = 0; index < stencils.inputs.size(); ++index) {
    const StencilInput& input = stencils.inputs[index];
    inputs += cpp_comment(input.description);
    inputs += fmt::format("{{{}, {}, {}}},\n", planes_text(input), code.values[2 * index],
                          code.values[2 * index + 1]);
  }
  // An array cannot be empty.
  inputs = inputs.empty() ? "{},\n" : inputs;
  return sums + fmt::format(fmt::runtime(cell_frame), "name"_a = name, "kernel"_a = kernel_name,
                            "uniform"_a = indented(code.statements, 2),
                            "inputs"_a = indented(inputs, 6), "sums"_a = sums_name);
}

}  // namespace nullcone::codegen
