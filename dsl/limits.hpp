#pragma once

#include <cstddef>

// Far above real use, and low enough that no spec can exhaust the stack, the memory or the user.
namespace nullcone::dsl::limits {

constexpr std::size_t file_bytes = 1 << 20;
constexpr std::size_t files = 100;
constexpr std::size_t statements = 5000;
constexpr std::size_t fields = 32;
constexpr std::size_t name_length = 100;
constexpr std::size_t number_length = 60;
constexpr int decimal_exponent = 100;
constexpr std::size_t brackets = 64;
constexpr int depth = 400;
constexpr int exponent = 64;
constexpr int degree = 2000;
constexpr int derivatives = 12;
constexpr int derivatives_in_equation = 6;
constexpr int spin = 4;
constexpr int growth = 8;
constexpr int typed_nodes = 300'000;  ///< of a whole spec
constexpr double operations = 2e6;
constexpr std::size_t operations_in_equation = 20'000;
constexpr std::size_t operations_in_derivative = 300'000;
constexpr double monomials = 1e5;

}  // namespace nullcone::dsl::limits
