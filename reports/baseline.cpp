#include "nullcone/reports/baseline.hpp"

#include <fmt/format.h>

#include "nullcone/reports/text/numbers.hpp"

namespace nullcone::reports {

using namespace results;

namespace {

// Two processors round differently, so a run may differ a little from its baseline.
constexpr double order_slack = 0.05;
constexpr double relative_order_slack = 0.025;
constexpr double ladder_growth = 1.05;
/// Of a ladder's first error. A change that is smaller than this is rounding.
constexpr double ladder_floor = 1e-8;
constexpr double check_growth = 2;
/// Of a check's bound.
constexpr double check_floor = 0.01;

using Checks = std::vector<Check>;

std::string title(const Suite& suite, const Ladder& ladder) {
  const std::string group = ladder.group.empty() ? "" : ladder.group + "/";
  return fmt::format("{}/{}{}/{}", suite.name, group, ladder.quantity, name(ladder.norm));
}

std::string was(double value) {
  return "The baseline has " + number_text(value) + ".";
}

void compare_ladders(const std::string& label, const Ladder& now, const Ladder& then, Checks& all) {
  if (std::isfinite(then.order)) {
    const double slack = std::max(order_slack, relative_order_slack * then.order);
    all.push_back({label + "/order", now.order, then.order - slack, {}, was(then.order)});
  }
  for (std::size_t i = 0; i < std::min(then.h.size(), then.error.size()); ++i) {
    const auto same = [&](double h) { return std::abs(h - then.h[i]) <= 1e-9 * h; };
    const std::size_t rung = std::find_if(now.h.begin(), now.h.end(), same) - now.h.begin();
    const std::string name = label + "/error-at-h-" + number_text(then.h[i], 3);
    const double most = ladder_growth * then.error[i] + ladder_floor * then.error[0];
    if (rung >= std::min(now.h.size(), now.error.size())) {
      all.push_back({name, NAN, {}, {}, "This run lacks that grid of the baseline."});
    } else if (std::isfinite(most)) {
      all.push_back({name, now.error[rung], {}, most, was(then.error[i])});
    }
  }
}

void compare_suites(const Suite& now, const Suite& then, Checks& all) {
  std::vector<Ladder> unmatched = now.ladders;
  for (const Ladder& earlier : then.ladders) {
    const std::string label = title(then, earlier);
    const auto match = std::find_if(unmatched.begin(), unmatched.end(), [&](const Ladder& ladder) {
      return title(now, ladder) == label;
    });
    if (match == unmatched.end()) {
      all.push_back({label, NAN, {}, {}, "This run lacks that ladder of the baseline."});
      continue;
    }
    compare_ladders(label, *match, earlier, all);
    unmatched.erase(match);
  }
  // A check with only an upper bound, and a positive one, measures an error.
  for (const Check& check : now.checks) {
    const auto earlier = std::find_if(then.checks.begin(), then.checks.end(),
                                      [&](const Check& other) { return other.name == check.name; });
    if (check.max > 0 && !check.min && earlier != then.checks.end() && earlier->value >= 0) {
      const double most = check_growth * earlier->value + check_floor * *check.max;
      all.push_back({now.name + "/" + check.name, check.value, {}, most, was(earlier->value)});
    }
  }
}

}  // namespace

Suite compare_with_baseline(const Report& current, const Report& earlier) {
  Checks all;
  std::string compared;
  for (const Suite& now : current.suites) {
    for (const Suite& then : earlier.suites) {
      if (now.name == then.name) {
        compare_suites(now, then, all);
        compared += (compared.empty() ? "" : ", ") + now.name;
      }
    }
  }
  Suite suite{"baseline",
              "Sets the orders and errors of this run against those of an earlier one. Each that "
              "has become worse is listed."};
  suite.checks.push_back({"figures-compared", static_cast<double>(all.size()), {}, {}, compared});
  const auto worse = [](const Check& check) { return !check.passed(); };
  const double regressions = static_cast<double>(std::count_if(all.begin(), all.end(), worse));
  suite.checks.push_back({"regressions", regressions, 0, 0});
  std::copy_if(all.begin(), all.end(), std::back_inserter(suite.checks), worse);
  return suite;
}

}  // namespace nullcone::reports
