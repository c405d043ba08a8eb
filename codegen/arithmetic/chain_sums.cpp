#include "nullcone/codegen/arithmetic/chain_sums.hpp"

namespace nullcone::codegen {

namespace {

bool is_varying_sum(const Operation& operation) {
  return !operation.uniform &&
         (operation.code == Opcode::add || operation.code == Opcode::subtract);
}

struct SignedPlace {
  int place = -1;
  bool negated = false;
};

/// For each operation, the outermost sum that it is a part of, and its sign there. A sum is a part
/// of another only if nothing else uses it.
std::vector<SignedPlace> outermost_sums(const Program& program) {
  const std::vector<Operation>& operations = program.operations;
  std::vector<int> uses(operations.size());
  const auto use = [&](int a, int b) {
    for (const int place : {a, b}) {
      if (place >= 0) {
        ++uses[place];
      }
    }
  };
  for (const Operation& operation : operations) {
    use(operation.a, operation.b);
  }
  for (const Result& result : program.results) {
    use(result.re, result.im);
  }

  std::vector<SignedPlace> outermost(operations.size());
  for (int place = static_cast<int>(operations.size()) - 1; place >= 0; --place) {
    const Operation& sum = operations[place];
    if (outermost[place].place < 0) {
      outermost[place].place = place;
    }
    if (!is_varying_sum(sum)) {
      continue;
    }
    for (const int part : {sum.a, sum.b}) {
      if (is_varying_sum(operations[part]) && uses[part] == 1) {
        const bool subtracted = part == sum.b && sum.code == Opcode::subtract;
        outermost[part] = {outermost[place].place, outermost[place].negated != subtracted};
      }
    }
  }
  return outermost;
}

SignedPlace add_to_total(SignedPlace total, SignedPlace term, std::vector<Operation>& operations) {
  if (total.place < 0) {
    return term;
  }
  if (total.negated && !term.negated) {
    std::swap(total, term);
  }
  const Opcode code = total.negated == term.negated ? Opcode::add : Opcode::subtract;
  const bool uniform = operations[total.place].uniform && operations[term.place].uniform;
  operations.push_back({.code = code, .a = total.place, .b = term.place, .uniform = uniform});
  return {static_cast<int>(operations.size()) - 1, total.negated};
}

}  // namespace

// Each term joins its total where it was added before, so that no value is held for longer. The
// first term of a sum is positive, so its total ends up positive too.
Program chain_sums(const Program& program) {
  const std::vector<SignedPlace> outermost = outermost_sums(program);
  Program chained{program.inputs, {}, program.results};
  std::vector<SignedPlace> values(program.operations.size());
  const auto moved = [&](int place) { return place < 0 ? place : values[place].place; };
  for (int place = 0; place < std::ssize(program.operations); ++place) {
    Operation operation = program.operations[place];
    if (!is_varying_sum(operation)) {
      operation.a = moved(operation.a);
      operation.b = moved(operation.b);
      values[place].place = static_cast<int>(chained.operations.size());
      chained.operations.push_back(operation);
      continue;
    }
    const auto [whole, negated] = outermost[place];
    for (const SignedPlace term :
         {SignedPlace{operation.a, negated},
          {operation.b, negated != (operation.code == Opcode::subtract)}}) {
      if (outermost[term.place].place == term.place) {
        values[whole] =
            add_to_total(values[whole], {moved(term.place), term.negated}, chained.operations);
      }
    }
    if (whole == place) {
      chained.operations[moved(place)].name = operation.name;
    }
  }
  for (Result& result : chained.results) {
    result.re = moved(result.re);
    result.im = moved(result.im);
  }
  return chained;
}

}  // namespace nullcone::codegen
