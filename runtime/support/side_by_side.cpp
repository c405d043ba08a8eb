#include "nullcone/runtime/support/side_by_side.hpp"

#include <exception>

namespace nullcone::runtime {

void side_by_side(const std::vector<std::function<void()>>& jobs) {
  std::vector<std::exception_ptr> errors(jobs.size());
#pragma omp parallel for schedule(static, 1)
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    try {
      jobs[job]();
    } catch (...) {
      errors[job] = std::current_exception();
    }
  }
  for (const std::exception_ptr& error : errors) {
    if (error) {
      std::rethrow_exception(error);
    }
  }
}

}  // namespace nullcone::runtime
