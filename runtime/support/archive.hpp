#pragma once

#include <cstring>
#include <map>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::runtime {

/// The exact bits of a computation's state. One function lists the members and serves both to save
/// and to restore, so the two cannot disagree: `archive(time_, values_)`.
class Archive {
 public:
  /// An empty archive, to save into.
  Archive() = default;
  /// An archive to restore from.
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), restoring_(true) {}

  bool restoring() const { return restoring_; }
  const std::string& bytes() const { return bytes_; }

  template <typename... Members>
  void operator()(Members&... members) {
    (transfer(members), ...);
  }

 private:
  template <typename T>
  void transfer(T& member) {
    if constexpr (requires { member.archive(*this); }) {
      member.archive(*this);
    } else if constexpr (std::is_trivially_copyable_v<T>) {
      transfer_bytes(&member, sizeof member);
    } else {
      std::size_t size = member.size();
      transfer(size);
      if (restoring_) {
        require_left(size);
        member.resize(size);
      }
      transfer_elements(member);
    }
  }

  template <typename First, typename Second>
  void transfer(std::pair<First, Second>& pair) {
    (*this)(pair.first, pair.second);
  }

  template <typename Key, typename Value>
  void transfer(std::map<Key, Value>& map) {
    std::vector<Key> keys;
    for (const auto& entry : map) {
      keys.push_back(entry.first);
    }
    transfer(keys);
    if (restoring_) {
      map.clear();
    }
    for (const Key& key : keys) {
      transfer(map[key]);
    }
  }

  template <typename T>
  static constexpr bool is_plain =
      std::is_trivially_copyable_v<T> && !requires(T & value, Archive& state) {
    value.archive(state);
  };

  template <typename Range>
  void transfer_elements(Range& range) {
    using Element = typename Range::value_type;
    if constexpr (is_plain<Element> && requires { range.data(); }) {
      if (!range.empty()) {
        transfer_bytes(range.data(), range.size() * sizeof(Element));
      }
    } else {
      for (auto& element : range) {
        transfer(element);
      }
    }
  }

  void transfer_bytes(void* data, std::size_t size) {
    if (!restoring_) {
      bytes_.append(static_cast<const char*>(data), size);
      return;
    }
    require_left(size);
    std::memcpy(data, bytes_.data() + position_, size);
    position_ += size;
  }

  void require_left(std::size_t size) const {
    if (size > bytes_.size() - position_) {
      throw InputError("the saved state ends early. Start the run again without resuming.");
    }
  }

  std::string bytes_;
  std::size_t position_ = 0;
  bool restoring_ = false;
};

}  // namespace nullcone::runtime
