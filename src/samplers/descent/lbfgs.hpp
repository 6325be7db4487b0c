#pragma once

#include "parallel/state.hpp"

namespace bluecap {

/// The quasi-Newton directions of L-BFGS (Nocedal 1980), for a vector that is spread over a team in whole
/// chunks. Sums go chunk by chunk, so they do not depend on the ranks. The recursion runs on the stored
/// vectors' products, so a step reads each vector twice and has one reduction. Operations are collective.
class Lbfgs {
 public:
  static constexpr int memory = 5;  ///< The pairs of a step and its change of gradient that are kept.

  /// This rank has the elements `own`, and every rank's start at a multiple of `chunk`.
  Lbfgs(Team team, Range own, std::int64_t chunk);

  /// Finds a direction of descent from the latest gradient, and returns the slope along it.
  double aim(std::span<const double> gradient);
  std::span<const float> direction() const { return direction_; }

  /// Learns from a step of `length` along the direction.
  void learn(double length, std::span<const double> old_gradient, std::span<const double> new_gradient);

  /// Takes another gradient for the latest, as when the function has changed a little.
  void replace_gradient(std::span<const double> gradient);

  /// The next direction is the steepest. Returns whether there was anything to forget.
  bool forget();

  void save(StateWriter& state) const;
  void restore(StateReader& state);

 private:
  /// Products of the stored vectors, by their places in `steps_` and `changes_`.
  struct Products {
    std::array<std::array<double, memory>, memory>
        step_change;  ///< For a step that is no newer than the change.
    std::array<std::array<double, memory>, memory> change_change;
    std::array<double, memory> step_gradient;
    std::array<double, memory> change_gradient;
    double gradient_gradient;
    double pairs;  ///< That have been learnt since it last forgot.
  };

  int stored() const { return static_cast<int>(std::min<double>(products_.pairs, memory)); }
  /// Of the pair that is so many steps old.
  int place(int age) const {
    return static_cast<int>((static_cast<std::int64_t>(products_.pairs) - 1 - age) % memory);
  }

  template <std::size_t Count, class Sum>
  std::array<double, Count> sum_over_chunks(const Sum& sum) const;

  Team team_;
  Range own_;
  std::int64_t chunk_;
  // Single precision serves, as they only suggest a direction.
  std::vector<float> direction_;
  std::array<std::vector<float>, memory> steps_;
  std::array<std::vector<float>, memory> changes_;
  Products products_{};
};

}  // namespace bluecap
