#pragma once

#include <bluecap/spectrum.hpp>
#include <optional>
#include <string_view>

#include "base/observer.hpp"
#include "measure/sets.hpp"
#include "measure/spectral/transform.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 2> basis_names{"complex", "real"};

inline constexpr std::array<std::string_view, 3> transform_names{"auto", "exact", "nufft"};

struct SpectrumOptions {
  Basis basis = Basis::complex;  ///< The real basis is √2 cos(2π ξ·x), as in Bowers et al. (2010).
  Transform transform = Transform::automatic;
  bool amplitude = false;  ///< |F|/n in place of the power |F|²/n.
  std::optional<std::int64_t> range;
  std::optional<double> annulus;
  /// The frequencies of a rectangle are whole numbers of cycles along each of its sides. With this they are
  /// those of the unit square round it.
  bool in_unit_square = false;
  /// Without this, a large spectrum may give its radial curves alone.
  bool keeps_plane = true;

  /// With every choice made for an ensemble, by the conventions of Schlömer and Deussen.
  SpectrumOptions resolved(const Shape& shape) const;
  /// Of options that are resolved.
  HalfPlane plane(const Shape& shape) const;

  /// Adds the power or the amplitude of each value of a transform to its sum.
  void accumulate(std::span<const std::complex<double>> values, double* sums) const;
  /// Turns such sums over all sets into means.
  void divide(std::span<double> sums, const Shape& shape) const;
  /// From each group's sums over its sets, the part `own` of their means. Collective.
  std::vector<double> mean_of(const Sets& sets, std::vector<double> sums, Range own) const;
};

/// A mean periodogram or amplitude spectrum without its DC peak. Each rank has an even share of the lines.
struct Spectrum {
  HalfPlane plane;
  Range lines;
  std::vector<double> values;

  std::span<const double> line(std::int64_t y) const {
    return std::span(values).subspan((y - lines.first) * plane.width(), plane.width());
  }
};

/// Collective. The options must be resolved.
Spectrum mean_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer);

/// The most memory that mean_spectrum takes on a rank, when `group` ranks work on each set.
double spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group);

/// The anisotropy of white noise: 1/K, or 2/K in the real basis. The amplitude of white noise varies less.
double noise_floor_db(const SpectrumOptions& options, std::int64_t sets);

/// The mean of |F|²/n over the frequencies up to `cutoff` over the mean spacing, and over the sets, in 2D or
/// 3D. It is accurate to far below 10⁻¹⁶. NaN if there is no such frequency. Collective.
double band_power(const Sets& sets, double cutoff, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set.
double band_power_bytes(const Shape& shape, double cutoff, int group);

/// All of a spectrum, on every rank: row ky + Ny and column kx + Nx hold k. In 1D there is one row.
/// Collective.
std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum);

/// The pixels along a side of a 2D spectrum's picture, which is a square.
inline std::int64_t picture_side(HalfPlane plane) { return 2 * std::max(plane.range_x, plane.range_y); }

/// Gives the root rank, in order, the rows of that picture, through the tone map log₂(1 + 0.25 `gain` x). It
/// is laid out as whole_plane is, and no rank holds all of it. Collective; `add_row` may throw.
void draw_spectrum(const Team& team, const Spectrum& spectrum, double gain,
                   const std::function<void(std::span<const float>)>& add_row);

}  // namespace bluecap
