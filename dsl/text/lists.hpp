#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace nullcone::dsl {

template <typename Item, typename List>
bool is_one_of(const Item& item, const List& list) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

/// `name` is a member of each item, or a function of it.
template <typename List, typename Name>
std::vector<std::string> names_of(const List& items, const Name& name) {
  std::vector<std::string> names;
  for (const auto& item : items) {
    names.emplace_back(std::invoke(name, item));
  }
  return names;
}

template <typename Map>
std::vector<std::string> keys_of(const Map& map) {
  return names_of(map, &Map::value_type::first);
}

}  // namespace nullcone::dsl
