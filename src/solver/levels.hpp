#pragma once

#include "base/random.hpp"
#include "density/density.hpp"
#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// The samples per site of each level, from coarse to `finest`. Each divides the next.
std::vector<int> levels_up_to(int finest);

/// A density cut along its Hilbert curve into equal steps of mass, with one sample in each.
struct Sampling {
  const Density& density;
  std::int64_t sites;
  int samples_per_site;
  int finest;  ///< The samples per site of the run's last level.
  std::uint64_t salt;

  /// Samples that will be refined carry their index.
  bool tagged() const { return samples_per_site < finest; }

  /// The share of the mass that comes before a sample on the curve. It is jittered within the sample's step:
  /// evenly spaced samples would alias with the curve's powers of two, and leave peaks in the spectrum.
  double mass(std::int64_t index) const {
    const auto jitter = static_cast<std::int64_t>(scramble(static_cast<std::uint64_t>(index) + salt) >> 58);
    return std::min((static_cast<double>(64 * index + jitter) + 0.5) *
                        (1 / (64 * static_cast<double>(sites * samples_per_site))),
                    1 - 0x1p-53);
  }
};

/// The storage that a cell needs to pass through every level up to `finest`.
std::size_t words_per_site(int finest, int dim);

/// Gives each site the next samples along the curve, and puts it at their centroid. Collective.
void assign_along_curve(Tessellation& tessellation, const Sampling& sampling, StopRequest& stop);

/// Replaces each sample by the finer ones in its stretch of the curve, which stay with the same site. Returns
/// this rank's energy. If a stop is requested it throws Cancelled between two tiles, and the next call
/// refines the others. Collective.
Int128 refine(Tessellation& tessellation, const Sampling& finer, StopRequest& stop);

}  // namespace bluecap
