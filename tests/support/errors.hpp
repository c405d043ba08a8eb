#pragma once

#include <exception>
#include <string>

namespace nullcone::tests {

/// The message of the `Error` that `action` throws, or "no error".
template <typename Error = std::exception, typename Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace nullcone::tests
