#pragma once

#include <algorithm>
#include <span>

#include "base/partition.hpp"
#include "solver/local/frame.hpp"

namespace bluecap {

/// The most lanes of any vector that reads a cell.
inline constexpr int max_lanes = 16;

/// What is kept of each sample: its coordinates, and perhaps a 64-bit tag that says which sample it is.
struct SampleLayout {
  int dim = 2;
  bool tagged = false;

  int planes() const { return dim + (tagged ? 2 : 0); }
};

/// A site and the samples assigned to it. It fills one cache line.
struct alignas(64) Cell {
  Point site{};
  std::int32_t capacity = 0;
  Shift offset_sum{};               ///< The sum of the samples' offsets from the site.
  std::array<float, 3> momentum{};  ///< The site's last step.
  float reach2 = 0;                 ///< No sample's squared distance from the site is larger.
  /// The samples, as a structure of arrays: a plane of stride() words for each coordinate, then two for any
  /// tags.
  std::int32_t* words = nullptr;

  std::size_t stride() const {
    return static_cast<std::size_t>(capacity + max_lanes - 1) / max_lanes * max_lanes;
  }
  std::int32_t* plane(int index) const { return words + index * stride(); }
  std::span<std::int32_t> storage(SampleLayout layout) const { return {words, layout.planes() * stride()}; }

  Point sample(int slot, int dim) const {
    return {plane(0)[slot], plane(1)[slot], dim == 3 ? plane(2)[slot] : 0};
  }
  std::int64_t tag(int slot, int dim) const {
    return std::int64_t{plane(dim + 1)[slot]} << 32 | static_cast<std::uint32_t>(plane(dim)[slot]);
  }

  /// Writes a slot. The sums are stale until recompute().
  void put(int slot, const Point& point, std::int64_t label, SampleLayout layout) const {
    for (int axis = 0; axis < layout.dim; ++axis) plane(axis)[slot] = point[axis];
    if (!layout.tagged) return;
    plane(layout.dim)[slot] = static_cast<std::int32_t>(label);
    plane(layout.dim + 1)[slot] = static_cast<std::int32_t>(label >> 32);
  }

  /// Takes `point` in place of the sample in `slot`, and updates the sums.
  template <class Metric>
  [[gnu::always_inline]] void replace(int slot, const Point& point, std::int64_t label, SampleLayout layout,
                                      const Metric& metric) {
    for (int axis = 0; axis < layout.dim; ++axis) {
      offset_sum[axis] += std::int64_t{metric.difference(point[axis], site[axis], axis)} -
                          metric.difference(plane(axis)[slot], site[axis], axis);
    }
    reach2 = std::max(reach2, static_cast<float>(distance2(point, site, metric)));
    put(slot, point, label, layout);
  }

  /// Computes offset_sum and reach2 afresh, and returns the energy: equation 3 for this cell.
  Int128 recompute(const Frame& frame);

  /// Puts the site at the centroid of its samples, from wherever it was, and recomputes the sums.
  void centre_on_samples(const Frame& frame);

  /// From the site to the mean of the samples, rounded to the nearest fixed-point step.
  Shift to_centroid() const;
};

/// A sample in the middle of the half of a cell's samples that lie closest together, near its site.
Point central_sample(const Cell& cell, const Frame& frame);

/// Counts of what some work did.
struct Tally {
  Int128 gain = 0;             ///< The fall in energy.
  std::int64_t exchanges = 0;  ///< Swaps and rotations.
  std::int64_t moves = 0;      ///< Sites that moved.
  std::int64_t scans = 0;      ///< Passes over a cell's samples: the measure of work.

  Tally& operator+=(const Tally& other) {
    gain += other.gain;
    exchanges += other.exchanges;
    moves += other.moves;
    scans += other.scans;
    return *this;
  }
};

inline Tally total(std::span<const Tally> tallies) {
  Tally sum;
  for (const Tally& tally : tallies) sum += tally;
  return sum;
}

}  // namespace bluecap
