#include "nullcone/reports/formats/junit.hpp"

#include <fmt/format.h>

#include "nullcone/reports/text/escape.hpp"
#include "nullcone/reports/text/numbers.hpp"

namespace nullcone::reports {

namespace {

struct Tally {
  int tests = 0;
  int failures = 0;
  int skipped = 0;
  double seconds = 0;

  void add(const results::Suite& suite) {
    for (const results::Check& check : suite.checks) {
      tests += 1;
      failures += check.passed() ? 0 : 1;
    }
    tests += suite.error.empty() && suite.skipped.empty() ? 0 : 1;
    failures += suite.error.empty() ? 0 : 1;
    skipped += suite.error.empty() && !suite.skipped.empty() ? 1 : 0;
    seconds += suite.seconds;
  }

  std::string attributes(const std::string& name) const {
    return fmt::format(
        R"(name="{}" tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3f}")", escape(name),
        tests, failures, skipped, seconds);
  }
};

std::string test_case(const results::Suite& suite, const std::string& name,
                      const std::string& outcome) {
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     escape(suite.name), escape(name), outcome);
}

std::string failure(const std::string& message, const std::string& detail) {
  return fmt::format(R"(<failure message="{}">{}</failure>)", escape(message), escape(detail));
}

std::string check_outcome(const results::Check& check) {
  if (check.passed()) {
    return fmt::format("<system-out>{}</system-out>", number_text(check.value));
  }
  return failure(failure_text(check), check.note);
}

std::string test_suite(const results::Suite& suite, const results::Provenance& provenance) {
  Tally tally;
  tally.add(suite);
  std::string xml = fmt::format("  <testsuite {}>\n", tally.attributes(suite.name));
  xml += "    <properties>\n";
  for (const auto& [name, value] : provenance) {
    xml += fmt::format("      <property name=\"{}\" value=\"{}\"/>\n", escape(name), escape(value));
  }
  xml += "    </properties>\n";
  for (const results::Check& check : suite.checks) {
    xml += test_case(suite, check.name, check_outcome(check));
  }
  if (!suite.error.empty()) {
    xml += test_case(suite, suite.name, failure(suite.name + " stopped", suite.error));
  } else if (!suite.skipped.empty()) {
    xml += test_case(suite, suite.name,
                     fmt::format(R"(<skipped message="{}"/>)", escape(suite.skipped)));
  }
  return xml + "  </testsuite>\n";
}

}  // namespace

std::string junit_xml(const results::Report& report) {
  Tally tally;
  std::string suites;
  for (const results::Suite& suite : report.suites) {
    tally.add(suite);
    suites += test_suite(suite, report.provenance);
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n{}</testsuites>\n",
      tally.attributes(report.title), suites);
}

}  // namespace nullcone::reports
