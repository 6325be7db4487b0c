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

struct SolidSpectrum {
  Spectrum slice;       ///< At kz = 0.
  RadialCurves radial;  ///< Over spherical shells, of the frequencies in [−N, N]³.
};

/// The mean spectrum of sets in a 3D box or torus. The options must be resolved. Collective.
SolidSpectrum solid_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set.
double solid_spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group);

/// Whether the spectrum is large, and only its radial curves are needed, so that radial_curves_by_strips
/// should give them. The options are resolved.
bool goes_by_strips(const Shape& shape, const SpectrumOptions& options);

inline constexpr std::int64_t usual_strip_reach = 1200;

/// The radial curves of one 2D set, without ever holding its whole spectrum. Each strip has the lines within
/// about `most_reach` of its middle. Collective.
RadialCurves radial_curves_by_strips(const Sets& sets, const SpectrumOptions& options, Observer& observer,
                                     std::int64_t most_reach = usual_strip_reach);

/// The most memory that this takes on one of `ranks` ranks.
double strips_bytes(const Shape& shape, const SpectrumOptions& options, int ranks);

}  // namespace bluecap
