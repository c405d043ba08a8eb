#include "nullcone/dsl/text/hash.hpp"

#include <fmt/format.h>

#include <boost/uuid/detail/sha1.hpp>

namespace nullcone::dsl {

std::string content_hash(std::string_view bytes) {
  boost::uuids::detail::sha1 sha;
  sha.process_bytes(bytes.data(), bytes.size());
  boost::uuids::detail::sha1::digest_type digest;
  sha.get_digest(digest);
  std::string digits;
  for (const auto word : digest) {
    digits += fmt::format("{:0{}x}", word, 2 * sizeof word);
  }
  return digits;
}

}  // namespace nullcone::dsl
