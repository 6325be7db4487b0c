#pragma once

#include <bit>
#include <numbers>
#include <span>
#include <variant>

#include "base/spline.hpp"
#include "geometry/geometry.hpp"

namespace bluecap {

/// What a potential gives for two points at some distance.
struct PairTerm {
  double energy;
  double push;  ///< The force that parts them, over the distance.
};

/// A spring that pushes points apart until they are `reach` from each other.
struct SoftCore {
  static constexpr double stiffness = 0.5;
  double reach;

  PairTerm operator()(double gap2) const {
    const double gap = std::sqrt(gap2);
    const double overlap = reach - gap;
    return {stiffness / 2 * overlap * overlap, gap > 0 ? stiffness * overlap / gap : 0};
  }
};

/// 1/(4πr), less a smooth part that equals it from `reach` on.
struct ScreenedCharge {
  double reach;
  Spline smooth_part;  ///< Of 1/r, as a function of r².
  double softening;    ///< Within this distance the force of 1/r grows no more.

  PairTerm operator()(double gap2) const {
    constexpr double unit = std::numbers::inv_pi / 4;
    const auto [smooth, slope] = smooth_part(gap2);
    const double gap = std::sqrt(gap2);
    if (gap == 0) return {0, 0};
    const double inverse = 1 / std::max(gap, softening);
    if (gap >= softening)
      return {unit * (inverse - smooth), unit * (inverse * inverse * inverse + 2 * slope)};
    return {unit * (inverse * (2 - gap * inverse) - smooth), unit * (inverse * inverse / gap + 2 * slope)};
  }
};

/// The forces between close points, on a torus whose periods are no shorter than their reach.
struct PairForces {
  int dim;
  Position period;
  std::variant<SoftCore, ScreenedCharge> potential;
  /// Two points that are both held cannot part, so there is no force between them. With this, every point
  /// has a mark that says whether it is held.
  bool has_marks = false;

  double reach() const {
    return std::visit([](const auto& kind) { return kind.reach; }, potential);
  }

  /// The mark is the last bit of the second coordinate, so it travels to the slabs with no array of its own.
  static void mark(double* point, bool held) {
    point[1] =
        std::bit_cast<double>((std::bit_cast<std::uint64_t>(point[1]) & ~std::uint64_t{1}) | (held ? 1 : 0));
  }
  bool is_held(const double* point) const {
    return has_marks && (std::bit_cast<std::uint64_t>(point[1]) & 1) != 0;
  }

  struct Totals {
    double energy = 0;  ///< Half of each pair's, for each of its points in the slab.
    double least2 = 0;  ///< The least squared distance between two of the copies, up to reach².
  };

  /// Adds its gradient to those of `copies` whose first coordinate is in [low, high). The others are the
  /// halo. The bits are the same `on_threads` or on the calling one.
  Totals add_gradient(std::span<const double> copies, double low, double high, std::span<double> gradients,
                      bool on_threads) const;
};

}  // namespace bluecap
