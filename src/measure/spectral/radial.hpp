#pragma once

#include "measure/spectral/spectrum.hpp"

namespace bluecap {

/// The statistics of section 2.3 of Schlömer and Deussen, for each annulus that holds a frequency.
struct RadialCurves {
  std::vector<double> frequency;      ///< Of the annulus's middle.
  std::vector<double> mean;           ///< Equation 1.
  std::vector<double> anisotropy_db;  ///< Equation 2. NaN where there is no power, or it does not vary.
  std::vector<std::int64_t> count;

  double overall_mean = 0;         ///< Over all frequencies but DC.
  double overall_mean_square = 0;  ///< The same, of the squares.

  /// The mean of anisotropy_db up to the critical frequency. NaN if it is nowhere defined.
  double mean_anisotropy_db(std::int64_t range) const;
};

/// For each annulus, the sums of 1, of the values and of their squares. Annulus r holds the frequencies whose
/// length, over `width`, rounds to r.
class AnnulusSums {
 public:
  AnnulusSums(double width, double longest)
      : width_(width), scale_(2 / width), sums_(3 * (annulus(longest) + 2)) {}

  void add(double length, double copies, double value) {
    double* const sum = &sums_[3 * annulus(length)];
    sum[0] += copies;
    sum[1] += copies * value;
    sum[2] += copies * value * value;
  }

  /// Of all the ranks' frequencies. Collective.
  RadialCurves curves(const Team& team);

 private:
  std::int64_t annulus(double length) const {
    return (static_cast<std::int64_t>(scale_ * length) + 1) / 2;
  }  // faster than lround

  double width_;
  double scale_;
  std::vector<double> sums_;
};

/// Those sums over the frequencies [−Nx, Nx) × [−Ny, Ny), or (0, N] in 1D, from the lines of a half plane.
class PlaneAnnuli {
 public:
  PlaneAnnuli(HalfPlane plane, double width);

  void add_line(std::int64_t y, std::span<const double> line);
  /// Collective.
  RadialCurves curves(const Team& team) { return sums_.curves(team); }

 private:
  HalfPlane plane_;
  AnnulusSums sums_;
};

/// Collective.
RadialCurves radial_curves(const Team& team, const Spectrum& spectrum, double width);

}  // namespace bluecap
