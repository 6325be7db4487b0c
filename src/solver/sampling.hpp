#pragma once

#include "density/density.hpp"

namespace bluecap {

/// A density cut along its Hilbert curve into equal steps of mass, with one sample in each.
struct Sampling {
  const Density& density;
  std::int64_t sites;
  int samples_per_site;
  int finest;  ///< The samples per site of the run's last level.
  std::uint64_t salt;

  /// Samples that will be refined carry their index.
  bool tagged() const { return samples_per_site < finest; }

  /// Whether refining can give a cell a sample far from its others, where the curve jumps. At the last level
  /// it cannot: see refine().
  bool may_stray() const { return tagged() && !density.fills_domain_evenly(); }

  /// Whether the cells fill a volume, and not a surface, a sheet or a rod.
  bool is_solid() const;

  /// For each sample, the share of the mass that comes before it on the curve. It is jittered within the
  /// sample's step: evenly spaced samples would alias with the curve's powers of two, and leave peaks in the
  /// spectrum.
  void masses(std::span<const std::int64_t> indices, std::span<double> shares) const;
};

}  // namespace bluecap
