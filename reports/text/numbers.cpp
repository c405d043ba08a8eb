#include "nullcone/reports/text/numbers.hpp"

#include <fmt/format.h>

namespace nullcone::reports {

namespace {

/// Turns 1e+05 into 1e5, and -nan into nan.
std::string tidied(const std::string& number) {
  const std::size_t e = number.find('e');
  if (e == std::string::npos) {
    return number == "-nan" ? "nan" : number;
  }
  return fmt::format("{}e{}", number.substr(0, e), std::stoi(number.substr(e + 1)));
}

}  // namespace

std::string number_text(double value, int digits) {
  return tidied(fmt::format("{:.{}g}", value == 0 ? 0 : value, digits));
}

std::string scientific_text(double value) {
  return tidied(fmt::format("{:.2e}", value));
}

std::string duration_text(double seconds) {
  if (!(seconds >= 10)) {
    return fmt::format("{:.1f} s", seconds);
  }
  const long whole = std::lround(std::min(seconds, 1e9));
  if (whole < 60) {
    return fmt::format("{} s", whole);
  }
  if (whole < 3600) {
    return fmt::format("{} min {} s", whole / 60, whole % 60);
  }
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

std::string range_text(const results::Check& check) {
  const std::string min = number_text(check.min.value_or(0), 6);
  const std::string max = number_text(check.max.value_or(0), 6);
  if (check.min && check.max) {
    return *check.min == *check.max ? "exactly " + min : min + " to " + max;
  }
  if (check.min) {
    return "at least " + min;
  }
  return check.max ? "at most " + max : "";
}

std::string failure_text(const results::Check& check) {
  const std::string range = range_text(check);
  return fmt::format("{} is {}, expected {}", check.name, number_text(check.value, 6),
                     range.empty() ? "a finite value" : range);
}

}  // namespace nullcone::reports
