#include "nullcone/testbeds/run_suite.hpp"

#include <chrono>

namespace nullcone::testbeds {

results::Suite run_suite(const NamedSuite& named, const SuiteContext& context) {
  const auto started = std::chrono::steady_clock::now();
  results::Suite suite;
  try {
    suite = named.run(context);
  } catch (const std::bad_alloc&) {
    suite.error = "out of memory. Use a lower --level, or raise the limit.";
  } catch (const std::exception& error) {
    suite.error = error.what();
  }
  suite.name = named.name;
  suite.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return suite;
}

}  // namespace nullcone::testbeds
