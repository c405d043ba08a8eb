#include "nullcone/runtime/march/patches.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {
namespace {

/// In units of the spacing. A point just outside one disc lies at n^2/radius in the other, and this
/// is the least radius at which the square of rays around it is inside that one.
double disc_radius(int n, int interpolation_order) {
  const double half_diagonal = interpolation_order / std::numbers::sqrt2;
  // A ray can lie just on the rim, and rounding must not leave it out.
  return (half_diagonal + std::hypot(half_diagonal, 2.0 * n)) / 2 + 1e-9;
}

/// Falls smoothly from 1 at t = -1 to 0 at t = 1. Its values at t and -t sum to 1.
double fade(double t) {
  t = std::clamp(t, -1.0, 1.0);
  return 0.5 - t * (15 - t * t * (10 - 3 * t * t)) / 16;
}

double hemisphere_sign(Patch patch) {
  return patch == Patch::north ? 1 : -1;
}

}  // namespace

Ray stereographic_ray(Patch patch, Complex z) {
  const double sign = hemisphere_sign(patch);
  const double P = 1 + std::norm(z);
  const Complex i(0, 1);
  return {{2 * z.real() / P, sign * 2 * z.imag() / P, sign * (2 - P) / P},
          {(1.0 - z * z) / P, sign * i * (1.0 + z * z) / P, -sign * 2 * z / P}};
}

Complex stereographic_coordinate(Patch patch, const Ray& ray) {
  const double sign = hemisphere_sign(patch);
  const auto [nx, ny, nz] = ray.direction;
  return Complex(nx, sign * ny) / (1 + sign * nz);
}

Patches::Patches(int n, int interpolation_order, int halo)
    : n_(n), interpolation_order_(interpolation_order) {
  const double radius = disc_radius(n, interpolation_order);
  // Interpolation to a ray on the equator reads this far into the halo.
  lay_out_rows(radius, std::max(halo, (interpolation_order + 3) / 4));
  const int top = top_row(this->halo());
  for (int column = -top; column <= top; ++column) {
    coordinates_.push_back(static_cast<double>(column) / n);
  }
  rays_.reserve(2 * static_cast<std::size_t>(plane_size_));
  add_rays(false);
  disc_rays_ = rays_.size();
  share_area(radius);
  add_rays(true);
}

double Patches::most_plane_size(int n, int interpolation_order, int halo) {
  const double radius = disc_radius(n, interpolation_order) + 1.5 * (halo + 2);
  return std::numbers::pi * radius * radius;
}

void Patches::lay_out_rows(double radius, int halo) {
  top_row_ = std::max(static_cast<int>(radius), kernels::shortest_row / 2);
  const int top = top_row(halo);
  rows_.assign(halo + 1, std::vector<kernels::PatchRow>(2 * top + 1, {0, -1}));
  for (int width = 0; width <= halo; ++width) {
    for (int row = -top_row(width); row <= top_row(width); ++row) {
      const double nearest = std::max(std::abs(row) - width, 0);
      const auto chord = static_cast<int>(std::sqrt(radius * radius - nearest * nearest));
      rows_[width][row + top].half_width = std::max(chord, kernels::shortest_row / 2) + width;
    }
  }
  for (std::size_t row = 0; row < rows_[halo].size(); ++row) {
    const int half_width = rows_[halo][row].half_width;
    for (auto& rows : rows_) {
      rows[row].origin = plane_size_ + half_width;
    }
    plane_size_ += 2 * half_width + 1;
  }
  // Each plane starts on a cache line.
  plane_size_ += -plane_size_ & (cache_line - 1);
}

void Patches::add_rays(bool in_halo) {
  for (const Patch patch : both_patches) {
    for (int row = -top_row(halo()); row <= top_row(halo()); ++row) {
      const auto [origin, half_width] = rows(halo())[row];
      for (int column = -half_width; column <= half_width; ++column) {
        if ((std::abs(column) > rows(0)[row].half_width) == in_halo) {
          rays_.push_back(stereographic_ray(patch, {coordinates()[column], coordinates()[row]}));
          places_.push_back({patch, origin + column});
        }
      }
    }
  }
}

/// log|z| changes sign from one patch to the other, so the two fades count the overlap once.
void Patches::share_area(double radius) {
  double total = 0;
  for (std::size_t index = 0; index < rays_.size(); ++index) {
    const double distance = std::abs(stereographic_coordinate(places_[index].patch, rays_[index]));
    const double P = 1 + distance * distance;
    const double share = distance == 0 ? 1 : fade(std::log(distance) / std::log(radius / n_));
    rays_[index].area = share / (P * P);
    total += rays_[index].area;
  }
  for (Ray& ray : rays_) {
    ray.area *= 4 * std::numbers::pi / total;
  }
}

}  // namespace nullcone::runtime
