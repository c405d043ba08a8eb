#include "nullcone/codegen/solutions/insertion.hpp"

namespace nullcone::codegen {

Formulas insert_fields(const Calculus& calculus, std::vector<Output> outputs,
                       const std::map<std::string, ex>& values, const Derivation& derive) {
  Formulas formulas{std::move(outputs)};
  GiNaC::exmap names;
  for (Output& output : formulas.outputs) {
    for (const Jet& jet : calculus.jets_in(output.value)) {
      const ex symbol = calculus.symbol(jet);
      // The values may hold symbols named like the jets, but none that starts with a zero.
      const ex name = make_symbol("0" + name_of(symbol), calculus.type(jet).real);
      if (names.emplace(symbol, name).second) {
        names.emplace(conj(symbol), conj(name));
        formulas.definitions.push_back({name, calculus.replace_fields(symbol, values, derive)});
      }
    }
    output.value = substitute(output.value, names);
  }
  return formulas;
}

}  // namespace nullcone::codegen
