#include "nullcone/codegen/finite_difference/kernel_text.hpp"

#include <fmt/format.h>

#include <set>

#include "nullcone/codegen/arithmetic/emit.hpp"

namespace nullcone::codegen {

namespace {

constexpr const char* function_frame =
    R"(NULLCONE_INTERLEAVED void {name}(const MarchBlock& given) {{
  const MarchBlock block = given;
{uniform}  for (int row = block.first_row; row <= block.last_row; ++row) {{
    const auto [origin, half_width] = block.rows[row];
{rows}    // The last pack overlaps the one before it, so that none passes the end of the row.
    const int last = half_width + 1 - lanes;
    for (int next = -half_width; next <= half_width; next += lanes) {{
      const long column = next < last ? next : last;
{prefetches}{body}    }}
  }}
}}
)";

constexpr const char* scalar_frame =
    R"(double {name}([[maybe_unused]] double x, [[maybe_unused]] double radius) {{
{uniform}{body}}}
)";

std::string row_name(int row) {
  return row == 0 ? "here" : fmt::format("{}{}", row > 0 ? "above" : "below", std::abs(row));
}

std::string plus(int offset) {
  return offset == 0 ? "" : fmt::format(" {} {}", offset > 0 ? '+' : '-', std::abs(offset));
}

/// Says where in a block each of a kernel's inputs is, and notes the rows that it reads.
class BlockReader {
 public:
  BlockReader(const PointKernel& kernel, const ChainRule& chain)
      : kernel_(kernel),
        scalars_{{name_of(chain.x()), "block.x"},
                 {name_of(chain.radius()), "block.radius"},
                 {name_of(step_dx()), "block.dx"},
                 {name_of(step_dq()), "block.dq"}} {
    for (std::size_t input = 0; input < kernel.inputs.size(); ++input) {
      scalars_[name_of(unknown_weight(input))] = fmt::format("block.unknown_weights[{}]", input);
    }
    for (std::size_t term = 0; term < kernel.term_count; ++term) {
      scalars_[name_of(term_weight(term))] = fmt::format("block.terms[{}].weight", term);
    }
  }

  std::string read(const ex& symbol, Part part) {
    const bool real = part == Part::re;
    if (const auto point = kernel_.points.find(symbol); point != kernel_.points.end()) {
      const auto [term, column, row] = point->second;
      rows_.insert(row);
      return fmt::format("load(block.terms[{}].parts[{}] + ({} + column){})", term, real ? 0 : 1,
                         row_name(row), plus(column));
    }
    if (symbol.is_equal(patch_coordinate())) {
      return real ? "load(block.q + column)" : "splat(block.q[row])";
    }
    if (symbol.is_equal(forcing_symbol(is_real_symbol(symbol)))) {
      return fmt::format("block.forcing_real ? load(block.forcing_{} + origin + column) : Pack{{}}",
                         real ? "real" : "imaginary");
    }
    return scalars_.at(name_of(symbol));
  }

  std::string row_places() const {
    std::string lines;
    for (const int row : rows_) {
      lines += fmt::format("const long {} = block.rows[row{}].origin - block.terms_start;\n",
                           row_name(row), plus(row));
    }
    return lines;
  }

 private:
  const PointKernel& kernel_;
  std::map<std::string, std::string> scalars_;
  std::set<int> rows_;
};

}  // namespace

std::string kernel_function(const std::string& name, const PointKernel& kernel,
                            const ChainRule& chain) {
  using namespace fmt::literals;
  std::string prefetches;
  for (int part = 0; part < (kernel.program.results.front().im < 0 ? 1 : 2); ++part) {
    prefetches +=
        fmt::format("__builtin_prefetch(block.upcoming[{}] + origin + column, 0, 2);\n", part);
  }
  BlockReader reader(kernel, chain);
  const Code code =
      emit(kernel.program, {[&](const ex& symbol, Part part) { return reader.read(symbol, part); },
                            [](std::size_t, Part part, const std::string& value) {
                              return fmt::format("store(block.{} + origin + column, {});",
                                                 part == Part::re ? "real" : "imaginary", value);
                            }});
  return fmt::format(
      fmt::runtime(function_frame), "name"_a = name, "prefetches"_a = indented(prefetches, 6),
      "uniform"_a = indented(code.uniform, 2), "rows"_a = indented(reader.row_places(), 4),
      "body"_a = indented(code.body, 6));
}

std::string scalar_function(const std::string& name, const ex& value, const ChainRule& chain) {
  using namespace fmt::literals;
  const Code code =
      emit(lower({{{value, true}}, {}, {chain.x(), chain.radius()}}),
           {[&](const ex& symbol, Part) { return symbol.is_equal(chain.x()) ? "x" : "radius"; },
            [](std::size_t, Part, const std::string& pack) {
              return fmt::format("return {}[0];", pack);
            }});
  return fmt::format(fmt::runtime(scalar_frame), "name"_a = name,
                     "uniform"_a = indented(code.uniform, 2), "body"_a = indented(code.body, 2));
}

}  // namespace nullcone::codegen
