#pragma once

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// So few samples are handled without a look for a stop request.
inline constexpr int samples_at_once = 1 << 12;

struct GivenSite {
  Point place;
  std::int32_t capacity;  ///< At least 1.
  std::int64_t label;
};

struct GivenSample {
  Point place;
  std::int64_t tag;
};

/// Labels each site with its index among all ranks, which hold consecutive stretches of `coordinates`. Sites
/// with no capacity are left out. Collective.
std::vector<GivenSite> label_sites(const Team& team, const Frame& frame, std::span<const double> coordinates,
                                   const std::function<std::int32_t(std::size_t)>& capacity);

/// Fills an empty tessellation with given sites, and gives each a compact cell of the samples nearby. It
/// bisects the sites and the samples together, so that each part has as many samples as its sites have
/// capacity. The ranks may hold any shares of them; labels and tags must be distinct. `least_words` is for
/// Tessellation::allocate_samples. Collective.
void match(Tessellation& tessellation, std::vector<GivenSite> sites, std::vector<GivenSample> samples,
           StopRequest& stop, std::size_t least_words = 0);

}  // namespace bluecap
