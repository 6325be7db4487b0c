#pragma once

#include <array>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <vector>

namespace bluecap {

struct AssignOptions {
  /// One for each site; they sum to the number of samples. With none, the shares are equal.
  std::vector<std::int64_t> capacities = {};
  std::optional<std::array<double, 2>> bounds = {};  ///< The coordinates that stand for 0 and 1.
};

struct Labels {
  std::vector<std::int64_t> sites;  ///< The site of each sample.
  double energy = 0;                ///< The sum of their squared distances.
};

/// Shares samples among fixed sites of the same space, each to its capacity. Every rank gives all of both,
/// and gets all the labels.
BLUECAP_API Labels assign(const PointSet& sites, const PointSet& samples, const AssignOptions& options = {},
                          const Execution& execution = {});

}  // namespace bluecap
