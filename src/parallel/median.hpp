#pragma once

#include <algorithm>
#include <bit>

#include "parallel/team.hpp"

namespace bluecap {

/// The lower median of all ranks' values, which are not negative, as a float. There must be some. Collective.
inline double median_of(const Team& team, std::span<const double> values) {
  // Such floats are in the order of their bits, so the median's are found a byte at a time.
  std::int64_t below = (team.total(std::ssize(values)) - 1) / 2;
  std::uint64_t known = 0;
  for (int shift = 24; shift >= 0; shift -= 8) {
    std::vector<std::int64_t> counts(256);
    for (const double value : values) {
      const std::uint64_t bits = std::bit_cast<std::uint32_t>(static_cast<float>(value));
      if (bits >> shift >> 8 == known) ++counts[bits >> shift & 255];
    }
    team.sum(counts);
    std::uint64_t byte = 0;
    while (counts[byte] <= below) below -= counts[byte++];
    known = known << 8 | byte;
  }
  return std::bit_cast<float>(static_cast<std::uint32_t>(known));
}

}  // namespace bluecap
