#pragma once

namespace bluecap {

/// What moves the points in one round of relaxation. A force whose strength is 0 is left out. Lengths are in
/// the local d_max.
struct Forces {
  /// A pair that is closer than both its points' cores, or than the set's least distance, pushes itself
  /// apart.
  struct Cores {
    double strength = 0.5;  ///< Each point moves by this share of the overlap.
    double radius = 0;
    /// A core reaches at least this share of the way to the third neighbour, which in a row is two gaps away.
    double in_a_row = 0;
    /// Where two cores differ much, the larger counts. That keeps the sparse side of a jump off the dense
    /// one.
    bool guards_jumps = false;
  } cores = {};

  /// The points move to lower the squared difference between their sum under each probe's kernel and the
  /// density's.
  struct Mismatch {
    double strength = 0;    ///< At 1, one step removes the wave that the kernels feel most.
    double radius = 1.5;    ///< The kernels have this radius where the density is flat.
    double tolerance = 0;   ///< Where the density is flat, a relative difference up to this is left alone.
    bool is_sharp = false;  ///< Where the density is smooth, the aim is its value, and not its blur.
  } mismatch = {};

  /// A probe that is farther than `gap` from every point pulls the nearest free one.
  struct BarePlaces {
    double strength = 0;  ///< At 1, a whole cell of probes would move its point by their mean excess.
    double gap = 0;
    /// Where the domain is thinner than the spacing, every probe pulls with this strength, as in Lloyd's
    /// method.
    double where_thin = 0;
  } bare_places = {};

  /// The points of each class feel these forces among themselves too, in the d_max of their own density.
  struct WithinClass {
    Cores cores = {};
    Mismatch mismatch = {};
    double probes_per_point = 0;
  } within_class = {};

  double wall_margin = 0;  ///< The points keep this far from the walls, where the domain is wide enough.

  double range = 0.42;  ///< A point moves at most this share of the way to its third neighbour.
  double probes_per_point = 0;
  int steps = 24;
  double momentum = 0;            ///< A step repeats this share of the one before.
  bool relocates = false;         ///< If there are holes, the round only takes crowded points to them.
  bool only_beside_kept = false;  ///< A point stays where it is unless it has a kept neighbour.
};

}  // namespace bluecap
