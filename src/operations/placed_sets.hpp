#pragma once

#include "density/density.hpp"
#include "measure/sets.hpp"
#include "operations/choose_domain.hpp"

namespace bluecap::operations {

/// These are given sets, in the domain and under the density with which they are to be measured.
struct PlacedSets {
  Shape shape;  ///< A mesh or a shape has a space of its own, in which the points are measured.
  std::shared_ptr<InputSets> inputs;
  std::shared_ptr<const Density> density;
  Record choices;     ///< These are the values that the domain's options have come to, by their names.
  double held_bytes;  ///< The inputs and the density take this much on each rank.

  /// `purpose` names what needs the density.
  void warn_of_lost_density(std::string_view purpose, Observer& observer) const;

  /// Reads the points, so that a bad one is refused before any work. So is one that is half a spacing from
  /// its mesh or its shape. Collective.
  void check_points(const Team& team) const;

  /// Returns the sets, and warns of what shows that they do not belong in their box, torus or sphere.
  /// Collective.
  Sets to_measure(const Team& team, Observer& observer) const;
};

/// Finds where the sets lie, and loads their density. Collective.
PlacedSets place_sets(const Team& team, DomainRequest request, const std::shared_ptr<InputSets>& inputs,
                      Observer& observer);

}  // namespace bluecap::operations
