#include "nullcone/runtime/support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::runtime {
namespace {

double usable_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    std::ifstream file(path);
    if (double limit = 0; file >> limit) {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

}  // namespace

void require_memory(double bytes, const std::string& grid) {
  const double usable = usable_bytes();
  if (bytes > usable) {
    throw InputError(message(grid, " needs about ", std::ceil(bytes / 1e6),
                             " MB of memory, and this process may use ", std::floor(usable / 1e6),
                             " MB. Choose a smaller grid."));
  }
}

}  // namespace nullcone::runtime
