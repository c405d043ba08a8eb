#include "nullcone/runtime/worldtube/formats/adm.hpp"

#include "nullcone/runtime/worldtube/real_fields.hpp"

namespace nullcone::runtime {
namespace {

using Fields = CauchyFields<double>;

/// The datasets hold the fields, then their derivatives by x, y and z, and then K_ij.
constexpr std::size_t field_count = Fields{}.size();
constexpr std::size_t first_curvature = 4 * field_count;

constexpr std::size_t derivative_dataset(int axis, std::size_t field) {
  return (1 + axis) * field_count + field;
}

/// The Lie derivative of the spatial metric along the shift, which is dt(g_ij) + 2 lapse K_ij.
Fields dragged_metric(const Fields& f, const std::array<Fields, 3>& gradient) {
  Fields dragged{};
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) {
      for (int k = 0; k < 3; ++k) {
        dragged.metric(i, j) += f.shift(k) * gradient[k].metric(i, j) +
                                f.metric(k, j) * gradient[i].shift(k) +
                                f.metric(i, k) * gradient[j].shift(k);
      }
    }
  }
  return dragged;
}

CauchyFields<Modes> analyzed(const std::vector<Fields>& nodes, const GaussSphere& sphere) {
  CauchyFields<Modes> modes;
  std::vector<double> values(nodes.size());
  for (std::size_t i = 0; i < field_count; ++i) {
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      values[node] = nodes[node][i];
    }
    modes[i] = real_modes(sphere, values);
  }
  return modes;
}

}  // namespace

CauchyData from_adm(double time, double radius, std::span<const std::span<const double>> nodes,
                    const GaussSphere& sphere) {
  const std::span<const Ray> rays = sphere.rays();
  std::vector<Fields> value(rays.size());
  std::vector<Fields> dr(rays.size());
  std::vector<Fields> dt(rays.size());
  for (std::size_t node = 0; node < rays.size(); ++node) {
    std::array<Fields, 3> gradient;
    for (std::size_t i = 0; i < field_count; ++i) {
      value[node][i] = nodes[i][node];
      for (int axis = 0; axis < 3; ++axis) {
        gradient[axis][i] = nodes[derivative_dataset(axis, i)][node];
        dr[node][i] += rays[node].direction[axis] * gradient[axis][i];
      }
    }
    dt[node] = dragged_metric(value[node], gradient);
    for (std::size_t i = 0; i < Fields::first_shift; ++i) {
      dt[node][i] -= 2 * value[node].lapse() * nodes[first_curvature + i][node];
    }
  }
  return {time, radius, analyzed(value, sphere), analyzed(dr, sphere), analyzed(dt, sphere)};
}

std::vector<std::vector<double>> to_adm(const CauchyData& data, const GaussSphere& sphere) {
  const std::span<const Ray> rays = sphere.rays();
  const RealValues values(sphere, data.value);
  const RealValues dr(sphere, data.dr);
  const RealValues dt(sphere, data.dt);
  CauchyFields<std::vector<Complex>> across;
  for (std::size_t i = 0; i < field_count; ++i) {
    across[i] = values_on(sphere, eth(data.value[i]));
  }
  std::vector<std::vector<double>> nodes(first_curvature + Fields::first_shift);
  for (std::size_t node = 0; node < rays.size(); ++node) {
    Fields value;
    std::array<Fields, 3> gradient;
    for (std::size_t i = 0; i < field_count; ++i) {
      value[i] = values(i, node);
      nodes[i].push_back(value[i]);
      for (int axis = 0; axis < 3; ++axis) {
        const double tangential = (std::conj(rays[node].dyad[axis]) * across[i][node]).real();
        gradient[axis][i] = rays[node].direction[axis] * dr(i, node) + tangential / data.radius;
        nodes[derivative_dataset(axis, i)].push_back(gradient[axis][i]);
      }
    }
    const Fields dragged = dragged_metric(value, gradient);
    for (std::size_t i = 0; i < Fields::first_shift; ++i) {
      nodes[first_curvature + i].push_back((dragged[i] - dt(i, node)) / (2 * value.lapse()));
    }
  }
  return nodes;
}

}  // namespace nullcone::runtime
