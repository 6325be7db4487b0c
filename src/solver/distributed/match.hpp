#pragma once

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

struct GivenSite {
  Point place;
  std::int32_t capacity;  ///< At least 1.
  std::int64_t label;
};

struct GivenSample {
  Point place;
  std::int64_t tag;
};

/// Labels sites, of which the ranks hold consecutive stretches of coordinates, by their places in the whole.
/// Those without capacity are left out. Collective.
std::vector<GivenSite> label_sites(const Team& team, const Frame& frame, std::span<const double> coordinates,
                                   const std::function<std::int32_t(std::size_t)>& capacity);

/// Fills an empty tessellation with given sites, and gives each a compact cell of the samples nearby. It
/// cuts the sites and the samples by the same recursion, so that capacity meets supply in every part.
/// The ranks may hold any shares of them; labels and tags must be distinct. `least_words` is for
/// Tessellation::make_room. Collective.
void match(Tessellation& tessellation, std::vector<GivenSite> sites, std::vector<GivenSample> samples,
           std::size_t least_words = 0);

}  // namespace bluecap
