#pragma once

#include <array>
#include <bluecap/density.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/inside.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/points.hpp>
#include <bluecap/spectrum.hpp>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace bluecap {

struct AnalyzeOptions {
  bool spectrum = true;
  bool spatial = true;
  std::optional<std::int64_t> range = {};  ///< N. By default 4/d_max, up to a power of two.
  bool keep_spectrum = false;              ///< Fill Analysis::spectrum, which is large.
  std::string density = {};                ///< That the points should follow, as in GenerateOptions.
  std::optional<DensityGrid> density_grid = {};
  std::optional<double> cutoff = {};  ///< For Analysis::band_power, over the mean spacing.
  std::optional<Mesh> mesh = {};      ///< On which the points lie, in its units.
  Basis basis = Basis::complex;
  Transform transform = Transform::automatic;
  bool amplitude = false;              ///< |F|/n in place of the power, for deterministic sets.
  std::optional<double> annulus = {};  ///< An annulus's width, in frequency samples.
  // These are as in GenerateOptions, where the first two are for `init`.
  std::optional<std::array<double, 2>> bounds = {};
  bool rescale = false;
  std::optional<Image> density_image = {};
  double gamma = 1;
  bool invert = false;
  double white = 0.95;
  std::optional<Inside> inside = {};
  bool outer = false;
  std::vector<double> face_weights = {};
  std::string sph = {};                         ///< The SPH figures use this kernel, or else "cubic:48".
  std::optional<std::int64_t> only_class = {};  ///< Measures the points that have this in PointSet::classes.
};

/// Means over the sets, as docs/analysis.md defines them. What was not measured is NaN, 0 or empty.
struct Analysis {
  static constexpr double unmeasured = std::numeric_limits<double>::quiet_NaN();

  std::int64_t frequency_range = 0;
  std::vector<double> frequency;      ///< Of each annulus.
  std::vector<double> power;          ///< The radial mean.
  std::vector<double> anisotropy_db;  ///< NaN where there is no power.
  double noise_floor_db = unmeasured;
  double mean_power = unmeasured;
  double mean_anisotropy_db = unmeasured;

  double alpha = unmeasured;
  double mean_distance = unmeasured;
  double hexagons = unmeasured;        ///< This and the figures below are for a 2D box or torus.
  double capacity_error = unmeasured;  ///< Also in 3D, on meshes and in shapes.
  double orientation_order = unmeasured;
  double effective_nyquist = unmeasured;
  double oscillation = unmeasured;
  double pentagons = unmeasured;
  double heptagons = unmeasured;
  double energy = unmeasured;

  /// The mean power at every frequency, in rows of `spectrum_width`, laid out as docs/formats.md says.
  std::vector<double> spectrum = {};
  std::int64_t spectrum_width = 0;
  double band_power = unmeasured;  ///< The mean power up to the cutoff.

  // Under a density, in local spacings.
  double local_alpha = unmeasured;
  double local_mean_distance = unmeasured;
  std::vector<double> local_radius = {};
  std::vector<double> local_pair_correlation = {};
  std::vector<double> differential_picture = {};  ///< A square, as docs/formats.md says.

  // The radial distribution function, in a 2D or 3D box or torus.
  std::vector<double> radius = {};
  std::vector<double> pair_correlation = {};

  /// Every figure that was measured, by its key in the program's JSON.
  std::map<std::string, double> figures = {};
  /// Every curve that was measured, by its name in an HDF5 file, such as "/voronoi/share".
  std::map<std::string, std::vector<double>> curves = {};

  double density_scatter = unmeasured;   ///< Of the SPH density, in 3D.
  double residual_force = unmeasured;    ///< Of gravity, on a 3D torus.
  double density_bias = unmeasured;      ///< The mean of the SPH density over the one asked for, less 1.
  double density_left_out = unmeasured;  ///< So many points are too near a wall, a blank or a jump to count.

  // These are for a uniform box or torus. The two errors need equal sides, and are the RMS over the sets.
  double discrepancy = unmeasured;     ///< The L2 star discrepancy.
  double gaussian_error = unmeasured;  ///< The relative error in the integral of a Gaussian with σ = 0.05.
  double disc_error = unmeasured;      ///< The same for a disc of radius 0.25.
};

/// Measures sets of equal size and space as one ensemble. Every rank gives all the sets, and gets the result.
/// Throws an InputError for bad sets or options, on every rank.
BLUECAP_API Analysis analyze(const std::vector<PointSet>& sets, const AnalyzeOptions& options = {},
                             const Execution& execution = {});

}  // namespace bluecap
