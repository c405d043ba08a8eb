#include "nullcone/reports/text/summary.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "nullcone/reports/text/numbers.hpp"

namespace nullcone::reports {

namespace {

std::string counted(int count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string check_line(const results::Check& check, std::size_t name_width) {
  const std::string range = range_text(check);
  const char* mark = !check.passed() ? "FAIL" : range.empty() ? "" : "ok";
  std::string line = fmt::format("  {:<4}  {:<{}}  {:>11}", mark, check.name, name_width,
                                 number_text(check.value));
  if (!range.empty()) {
    line += "  (" + range + ")";
  }
  if (!check.passed() && !check.note.empty()) {
    line += boost::replace_all_copy("\n" + check.note, "\n", "\n        ");
  }
  return line + "\n";
}

std::string suite_lines(const results::Suite& suite) {
  if (!suite.skipped.empty() && suite.passed()) {
    return fmt::format("{}: skipped. {}\n", suite.name, suite.skipped);
  }
  std::string text = fmt::format("{}: {} in {}\n", suite.name, suite.passed() ? "passed" : "FAILED",
                                 duration_text(suite.seconds));
  std::size_t name_width = 0;
  for (const results::Check& check : suite.checks) {
    name_width = std::max(name_width, check.name.size());
  }
  for (const results::Check& check : suite.checks) {
    text += check_line(check, name_width);
  }
  if (!suite.error.empty()) {
    text += "  FAIL  " + suite.error + "\n";
  }
  return text;
}

}  // namespace

std::string verdict_text(const results::Report& report) {
  int checks = 0;
  int failures = 0;
  int stopped = 0;
  int skipped = 0;
  for (const results::Suite& suite : report.suites) {
    for (const results::Check& check : suite.checks) {
      checks += check.bounded() || !check.passed() ? 1 : 0;
      failures += check.passed() ? 0 : 1;
    }
    stopped += suite.error.empty() ? 0 : 1;
    skipped += suite.skipped.empty() ? 0 : 1;
  }
  std::string text = report.passed() ? "Passed: " : "Failed: ";
  if (failures > 0) {
    text += fmt::format("{} of {} failed", failures, counted(checks, "check"));
  } else {
    text += counted(checks, "check") + " held";
  }
  if (stopped > 0) {
    text += ", " + counted(stopped, "suite") + " stopped";
  }
  if (skipped > 0) {
    text += ", " + counted(skipped, "suite") + " skipped";
  }
  return text;
}

std::string summary_text(const results::Report& report) {
  std::string text;
  for (const results::Suite& suite : report.suites) {
    text += suite_lines(suite) + "\n";
  }
  return text + verdict_text(report) + ".\n";
}

}  // namespace nullcone::reports
