#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/kernels/march_kernels.hpp"
#include "nullcone/runtime/sphere/ray.hpp"

namespace nullcone::runtime {

/// The northern patch has z = tan(theta/2) exp(i phi), and the southern one has 1/z.
enum class Patch : int { north, south };

inline constexpr std::array<Patch, 2> both_patches = {Patch::north, Patch::south};

constexpr Patch other(Patch patch) {
  return patch == Patch::north ? Patch::south : Patch::north;
}

/// The ray at z = q + i p, with the patch's dyad (P/2)(1, i) and no area.
Ray stereographic_ray(Patch patch, Complex z);

Complex stereographic_coordinate(Patch patch, const Ray& ray);

/// Where a ray's value is kept.
struct PatchPlace {
  Patch patch;
  int index;
};

/// Two stereographic grids of spacing 1/n that cover the sphere. Each is a disc, with a halo of
/// rays for the angular stencils to read. A plane holds one patch's disc and halo, row by row.
///
/// The discs overlap by only the few rays that interpolation needs. Where patches overlap they make
/// different errors of second order, and across a wide overlap, such as the corners of square
/// patches, these grow into a step that second derivatives turn into an error of order one.
class Patches {
 public:
  Patches(int n, int interpolation_order, int halo);

  /// A bound on `plane_size()`, which is known before any memory is taken.
  static double most_plane_size(int n, int interpolation_order, int halo);

  int n() const { return n_; }
  double spacing() const { return 1.0 / n_; }
  int interpolation_order() const { return interpolation_order_; }
  int halo() const { return static_cast<int>(rows_.size()) - 1; }
  int plane_size() const { return plane_size_; }

  /// The disc, widened by `width` rays, has the rows from -top_row(width) to top_row(width).
  int top_row(int width) const { return top_row_ + width; }
  const kernels::PatchRow* rows(int width) const { return &rows_[width][top_row(halo())]; }
  /// q by column, and p by row.
  const double* coordinates() const { return &coordinates_[top_row(halo())]; }

  /// The rays of the two discs, and then those of the halos, which have no area.
  std::span<const Ray> rays_with_halo() const { return rays_; }
  std::span<const Ray> rays() const { return rays_with_halo().first(disc_rays_); }
  std::span<const PatchPlace> places() const { return places_; }

 private:
  void lay_out_rows(double radius, int halo);
  void add_rays(bool in_halo);
  void share_area(double radius);

  int n_;
  int interpolation_order_;
  int top_row_ = 0;
  int plane_size_ = 0;
  std::size_t disc_rays_ = 0;
  std::vector<std::vector<kernels::PatchRow>> rows_;
  std::vector<double> coordinates_;
  std::vector<Ray> rays_;
  std::vector<PatchPlace> places_;
};

/// One field on one sphere: a real plane for each patch, and an imaginary one if it is complex.
class SphereView {
 public:
  SphereView(double* data, int parts, int plane_size)
      : data_(data), parts_(parts), plane_size_(plane_size) {}

  bool operator==(const SphereView&) const = default;

  int parts() const { return parts_; }
  double* plane(Patch patch, int part) const {
    return data_ +
           static_cast<std::ptrdiff_t>(static_cast<int>(patch) * parts_ + part) * plane_size_;
  }

  Complex get(PatchPlace place) const {
    const double* real = plane(place.patch, 0) + place.index;
    return {real[0], parts_ == 2 ? real[plane_size_] : 0.0};
  }

  void set(PatchPlace place, Complex value) const {
    double* real = plane(place.patch, 0) + place.index;
    real[0] = value.real();
    if (parts_ == 2) {
      real[plane_size_] = value.imag();
    }
  }

  template <typename Value>
  void set(std::span<const PatchPlace> places, const std::vector<Value>& values) const {
    for (std::size_t ray = 0; ray < places.size(); ++ray) {
      set(places[ray], values[ray]);
    }
  }

 private:
  double* data_;
  int parts_;
  int plane_size_;
};

}  // namespace nullcone::runtime
