#pragma once

#include "density/surface.hpp"
#include "measure/analysis.hpp"

namespace bluecap {

/// The spectra of Bowers et al. (2010): the power in each real eigenfunction of a surface's Laplace–Beltrami
/// operator, in the order of the eigenvalues, as a mean over the sets. Ring l has the 2l + 1 from number l²
/// on. Each function gives whole rings, on every rank, and is collective.
using RingPowers = std::vector<double>;

/// The ring a little past the first peak of so many points.
inline std::int64_t ring_past_peak(std::int64_t points) {
  return std::llround(std::ceil(2.15 * std::sqrt(points))) + 1;
}

/// The radial curves of such a spectrum. It warns if they end before the first peak.
SpectralMeasures ring_measures(const RingPowers& powers, const Shape& shape, Observer& observer);

/// In spherical harmonics. Without a last ring, it goes past the peak if that takes but seconds.
RingPowers sphere_spectrum(const Sets& sets, std::optional<std::int64_t> last_ring, Observer& observer);

/// The points are in the surface's cube. If there is no basis, it warns why and gives nothing.
RingPowers mesh_spectrum(const Sets& sets, const Surface& surface, std::optional<std::int64_t> last_ring,
                         Observer& observer);

}  // namespace bluecap
