#pragma once

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// Section V of the paper: the cost of one unit of evolution time, for a given relative error in
/// the news. Lengths and times are in units of the mass.
struct CostModel {
  double k;   ///< a grid of spacing Delta errs by k Delta^2
  double k3;  ///< perturbative extraction at radius R errs by k3 / R^2
  double a;   ///< seconds for each point and step
  double matching_radius;

  double spacing(double error) const;
  double extraction_radius(double error) const;
  double matching_cost(double error) const;
  double extraction_cost(double error) const;
  /// Matching is the cheaper for any smaller error.
  double crossing_error() const;
};

/// Both costs against the error.
results::Plot cost_plot(const CostModel& model, double target_error);
/// Their ratio, with the points that the errors measured at some radii give.
results::Plot ratio_plot(const CostModel& model, double target_error,
                         const results::Series& error_by_radius);

}  // namespace nullcone::testbeds
