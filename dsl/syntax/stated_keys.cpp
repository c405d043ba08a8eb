#include "nullcone/dsl/syntax/stated_keys.hpp"

#include <fmt/format.h>

namespace nullcone::dsl {

void StatedKeys::add(const std::string& key, const Location& where) {
  const auto earlier = places_.find(key);
  if (earlier != places_.end() && earlier->second.source == where.source) {
    throw SpecError(where,
                    fmt::format("'{}' is already stated, at {}", key, earlier->second.label()),
                    "Remove one of the two.");
  }
  places_[key] = where;
}

void StatedKeys::require(const std::map<std::string, std::string>& examples, const Location& start,
                         const std::string& shipped) const {
  for (const auto& [key, example] : examples) {
    if (!contains(key)) {
      throw SpecError(start, fmt::format("the scheme has no '{}' statement", key),
                      fmt::format("Add one, such as '{}', or import \"{}\".", example, shipped));
    }
  }
}

}  // namespace nullcone::dsl
