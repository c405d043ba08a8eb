#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace nullcone::dsl {

/// An expression's value at a pseudo-random point, in the complex numbers modulo a large prime.
/// It shows that J*conj(J) is real, and that J*J is not, without any algebra.
struct Fingerprint {
  std::uint64_t re = 0;
  std::uint64_t im = 0;

  bool operator==(const Fingerprint&) const = default;

  static Fingerprint of_number(std::string_view decimal);
  static Fingerprint of_name(std::string_view name, bool real);
  /// Of a function whose conjugate is `conjugate_function` of the conjugate arguments.
  static Fingerprint of_call(std::string_view function, std::string_view conjugate_function,
                             const std::vector<Fingerprint>& args);
};

Fingerprint operator+(Fingerprint a, Fingerprint b);
Fingerprint operator-(Fingerprint a);
Fingerprint operator*(Fingerprint a, Fingerprint b);
Fingerprint conj(Fingerprint a);
Fingerprint pow(Fingerprint base, std::int64_t exponent);

}  // namespace nullcone::dsl
