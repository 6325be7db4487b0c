#pragma once

#include "operations/domains/choose.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap::operations {

/// A source of points that are to stay, in the units of a domain whose density is loaded.
struct KeptInput {
  std::string name;
  PointReader read_points;
  std::shared_ptr<const SamplingDomain> domain;

  /// Throws an InputError unless they are one set, of no more than `most` points, all on the domain.
  /// Collective.
  KeptPoints checked(const Team& team, std::int64_t most, Observer& observer) const;

  /// Puts them, as they are stored, in the first places of each set. Collective.
  void restore(const Team& team, Ensemble& delivered) const;

  InputSets open(const Team& team) const;
};

}  // namespace bluecap::operations
