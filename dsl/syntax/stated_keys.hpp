#pragma once

#include <map>
#include <string>

#include "nullcone/dsl/text/source.hpp"

namespace nullcone::dsl {

/// What a scheme has stated so far. A statement may override one of the same key in another file,
/// but not repeat one in its own.
class StatedKeys {
 public:
  void add(const std::string& key, const Location& where);
  void forget(const std::string& key) { places_.erase(key); }
  bool contains(const std::string& key) const { return places_.contains(key); }

  /// Throws at `start` unless each key of `examples` is stated. The spec `shipped` has them all.
  void require(const std::map<std::string, std::string>& examples, const Location& start,
               const std::string& shipped) const;

 private:
  std::map<std::string, Location> places_;
};

}  // namespace nullcone::dsl
