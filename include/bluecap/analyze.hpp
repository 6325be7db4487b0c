#pragma once

#include <bluecap/density.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <limits>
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
  double hexagons = unmeasured;  ///< This and the figures below are for a 2D box or torus.
  double capacity_error = unmeasured;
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
};

/// Measures sets of equal size and space as one ensemble. Every rank gives all the sets, and gets the result.
/// Throws an InputError for bad sets or options, on every rank.
BLUECAP_API Analysis analyze(const std::vector<PointSet>& sets, const AnalyzeOptions& options = {},
                             const Execution& execution = {});

}  // namespace bluecap
