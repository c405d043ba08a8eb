#include "nullcone/dsl/text/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nullcone::dsl {

namespace {

constexpr std::size_t edit = 2;

/// The edit distance, in which a swap of neighbours is one edit and a change of case is half of
/// one.
std::size_t distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = edit * (i + j);
        continue;
      }
      const bool same_letter = (a[i - 1] | 0x20) == (b[j - 1] | 0x20);
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : (same_letter ? edit / 2 : edit);
      cost[i][j] =
          std::min({cost[i - 1][j] + edit, cost[i][j - 1] + edit, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + edit);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string suggest(std::string_view name, const std::vector<std::string>& known,
                    const std::string& otherwise) {
  std::size_t least = edit * (1 + name.size() / 4) + 1;
  std::string advice = otherwise;
  for (const std::string& candidate : known) {
    const std::size_t found = distance(name, candidate);
    if (found < least) {
      least = found;
      advice = fmt::format("Did you mean '{}'?", candidate);
    }
  }
  return advice;
}

std::string suggest(std::string_view name, const std::vector<std::string>& known) {
  return suggest(name, known, fmt::format("Expected one of: {}.", fmt::join(known, ", ")));
}

}  // namespace nullcone::dsl
