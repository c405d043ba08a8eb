#pragma once

// The kernels of a finite-difference scheme. A kernel finds one field on one shell: it applies the
// stencils to its inputs and solves its equation for the unknown. The radial stencils change near
// the ends of the grid, so they come as tables, from which the runtime tells a kernel what to read.

// A kernel's loop is far longer than a processor looks ahead, so it gains by having independent
// chains of arithmetic interleaved. GCC does that only if asked.
#if defined(__GNUC__) && !defined(__clang__)
#define NULLCONE_INTERLEAVED [[gnu::optimize("schedule-insns", "sched-pressure")]]
#else
#define NULLCONE_INTERLEAVED
#endif

namespace nullcone::kernels {

/// No row of a patch has fewer rays, so a row fills the widest vector.
constexpr int shortest_row = 9;

/// What an input reads when it reads no field.
constexpr int radius_source = -1;
constexpr int du_radius_source = -2;

/// A field, or one of its derivatives in u and x, at the centre of a cell. The kernel takes it as a
/// sum of terms, each a weight times a plane of values. An input with a reach has one term, of
/// weight 1. If a radial stencil does not fit in the terms, the runtime sums it beforehand.
struct MarchInput {
  int source;  ///< a field's index, or one of the sources above
  int parts;   ///< 1 if it is real, else 2
  int reach;   ///< how many rays away the angular stencils read it
  int first_term;
  int term_count;  ///< none if it was merged into another input
};

struct MarchTerm {
  const double* parts[2];
  double weight;
};

enum class MarchLevel : int { old_cone, new_cone, unknown };

/// One term of a radial stencil: weight du^du_power dx^dx_power times the source on one shell.
struct MarchSample {
  int input;
  MarchLevel level;
  int shell;  ///< counted from the step of the march
  double weight;
  int du_power;
  int dx_power;
  double (*factor)(double x, double radius) = nullptr;  ///< of the weight, if it has one
};

/// The radial stencils for a run of steps of the march. Step i finds shell i of each field, at
/// x_i. Shell 0 is the worldtube, and a staggered field's step i finds its shell i + 1, at
/// x_i + dx/2.
struct MarchCell {
  int first_step;   ///< if negative, counted from the end: -1 is the step at infinity
  double centre_x;  ///< from x_i, in units of dx
  double centre_u;  ///< from the new cone, in units of du
  int sample_count;
  const MarchSample* samples;  ///< by input; those of one shell follow one another
};

/// The rays (q, p) = (column, row) dq of one row, for columns from -half_width to half_width.
struct PatchRow {
  int origin;  ///< the place of column 0 in a plane
  int half_width;
};

/// A few rows of one patch, on one shell.
struct MarchBlock {
  const PatchRow* rows;  ///< indexed by row, which may be negative
  int first_row;
  int last_row;
  const double* q;  ///< indexed by column, or by row to give p
  const MarchTerm* terms;
  int terms_start;                ///< the place in a plane at which the terms point
  const double* unknown_weights;  ///< each input also has this weight times the unknown
  const double* forcing_real;     ///< null if the equation is not forced
  const double* forcing_imaginary;
  double* real;
  double* imaginary;
  /// Planes that the next step will need, which the kernel fetches from memory as it works.
  const double* upcoming[2];
  double x;
  double radius;  ///< R, where it is constant
  double dx;
  double dq;
};

/// The arithmetic of a kernel at one point.
struct MarchCost {
  int additions;
  int multiplications;
  int functions;  ///< reciprocals, roots, exponentials and the like
};

struct MarchFormula {
  void (*kernel)(const MarchBlock&);
  /// How many rays beyond a patch it is also applied, so that later equations can differentiate
  /// its field with no interpolation.
  int halo;
  int input_count;
  const MarchInput* inputs;
  int term_count;
  int cell_count;
  const MarchCell* cells;  ///< from the worldtube outwards
  MarchCost cost;
};

/// The scheme for one kind of worldtube.
struct MarchSystem {
  int halo;                       ///< how many rays beyond a patch anything is read
  const MarchFormula* equations;  ///< one for each field
  MarchFormula inverse_step;      ///< one over the longest stable time step
};

struct MarchKernels {
  MarchSystem constant_radius;
  MarchSystem varying_radius;
  const bool* staggered;  ///< for each field
  double worldtube_x;
  double infinity_x;
  double (*radius_ratio)(double x, double radius);  ///< R / r
  int fewest_radial_points;
  int default_radial_points;
  int default_angular_size;
  int interpolation_order;
  double step_share;  ///< of the longest stable step
  int fit_degree;     ///< of the polynomial in 1/r that gives the expansion at infinity
  double fit_share;   ///< of the shells, from infinity inwards, to which it is fitted
};

}  // namespace nullcone::kernels
