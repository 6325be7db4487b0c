#pragma once

#include "base/partition.hpp"
#include "density/density.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// A density that is known only by its samples, such as a cloud. They are in the order of a curve, and each
/// rank holds those of its own sites, so they cannot be refined.
class GivenSamples : public Density {
 public:
  /// `samples` are the stretch from `first` on, of `count` on all ranks.
  GivenSamples(const Space& space, int intrinsic_dim, std::vector<Position> samples, std::int64_t first,
               std::int64_t count)
      : Density(Geometry::of_cloud(space, intrinsic_dim)),
        samples_(std::move(samples)),
        first_(first),
        count_(count) {}

  /// Says that they are a part of another density, whose domain and blanks then hold. That must outlive them.
  void lie_in(const Density& whole) { whole_ = &whole; }

  bool vanishes_at(const Position& place) const override {
    return whole_ != nullptr && whole_->vanishes_at(place);
  }
  Position project(const Position& place) const override {
    return whole_ != nullptr ? whole_->project(place) : Density::project(place);
  }
  bool has_all_samples() const override { return false; }
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  Position land(const Position& centroid, const CellSamples& samples, double turn) const override;

 private:
  const Density* whole_ = nullptr;
  std::vector<Position> samples_;
  std::int64_t first_;
  std::int64_t count_;
};

/// Given samples cannot be refined, so all of a run has this many. More cost time in proportion, and gain
/// little once the finishing stage has moved the points.
inline constexpr int most_given_samples = 64;

struct WeightedPlace {
  Position place;
  std::int64_t weight;  ///< Whole, so that sums of them do not depend on the ranks.
};

/// The samples that the solver needs for `options`, drawn from `places` by weight, in equal steps. The ranks
/// give consecutive stretches of the places, in the order of a curve. Some must have weight. Collective.
std::unique_ptr<GivenSamples> draw_samples(const Team& team, std::vector<WeightedPlace> places,
                                           const Space& space, int intrinsic_dim,
                                           const SamplerOptions& options);

}  // namespace bluecap
