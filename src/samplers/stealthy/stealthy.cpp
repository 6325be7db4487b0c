#include "samplers/stealthy/stealthy.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numbers>

#include "base/setting.hpp"
#include "base/stopwatch.hpp"
#include "parallel/labelled.hpp"
#include "parallel/sort.hpp"
#include "parallel/threads.hpp"
#include "samplers/least_distance.hpp"
#include "samplers/stealthy/energy.hpp"
#include "samplers/stealthy/lbfgs.hpp"
#include "samplers/white_noise.hpp"

namespace bluecap {
namespace {

using std::numbers::pi;

/// The transform's own error adds about 10⁻¹⁵, and 10⁻¹⁴ is promised.
constexpr double converged_power = 3e-15;
/// The core reaches a little past the least distance, which then holds exactly long before the overlaps
/// vanish.
constexpr double core_excess = 1e-5;
constexpr std::int64_t patience = 300;  // iterations in which the energy must halve
constexpr std::int64_t chunk_points = 1024;
constexpr std::uint64_t nudge_round = 3;  // of the random numbers

/// χ, the share of the degrees of freedom that the band constrains. From ½ on, a set must crystallise.
double constrained_share(double cutoff, int dim) {
  return dim == 2 ? pi * cutoff * cutoff / 4 : 2 * pi * std::pow(cutoff, 3) / 9;
}

/// Between the densest packings that Kim and Torquato found at χ = 0 and χ = 0.45.
double greatest_alpha(double cutoff, int dim) {
  const double along = constrained_share(cutoff, dim) / 0.45;
  if (dim == 2) return std::sqrt(std::lerp(0.86, 0.67, along) / (pi / std::sqrt(12)));
  return std::cbrt(std::lerp(0.63, 0.47, along) / (pi / std::sqrt(18)));
}

/// The problem in mean spacings, with its longest side first so that there are most slabs.
struct Scaled {
  double spacing;
  int longest = 0;
  FrequencyBand band;
  double least_distance;

  Scaled(SamplerOptions options, const Geometry& geometry)
      : spacing(std::pow(geometry.measure() / static_cast<double>(options.points), 1.0 / geometry.dim())) {
    fill_in_stealthy_defaults(options, geometry.dim());
    while (geometry.extent(longest) < 1) ++longest;
    band = {geometry.dim(), from_domain(geometry.space().extent), *options.cutoff};
    least_distance = least_distance_of(options, geometry.packing_distance(options.points)) / spacing;
  }

  double reach() const { return least_distance * (1 + core_excess); }

  Position from_domain(Position place) const {
    std::swap(place[0], place[longest]);
    return {place[0] / spacing, place[1] / spacing, place[2] / spacing};
  }
  Position to_domain(Position place) const {
    std::swap(place[0], place[longest]);
    return {place[0] * spacing, place[1] * spacing, place[2] * spacing};
  }
};

void check_feasible(const SamplerOptions& options, const Geometry& geometry) {
  if (!geometry.is_periodic())
    throw InputError("the method stealthy needs a torus, whose frequencies it silences; give " +
                     setting("domain", "torus"));
  const int dim = geometry.dim();
  const Scaled scaled(options, geometry);
  const double cutoff = scaled.band.limit;
  if (!(cutoff > 0 && constrained_share(cutoff, dim) < 0.5)) {
    throw InputError(fmt::format(
        "{} is {}, but must be above 0 and below {:.3f} in {}D; from there on a set must crystallise",
        setting("cutoff"), cutoff,
        std::floor(1000 * std::pow(0.5 / constrained_share(1, dim), 1.0 / dim)) / 1000, dim));
  }
  require_feasible_distance(options, geometry.packing_distance(options.points), greatest_alpha(cutoff, dim),
                            fmt::format("with the cutoff {}", cutoff));
  if (scaled.reach() > *std::min_element(scaled.band.period.begin(), scaled.band.period.begin() + dim))
    throw InputError(fmt::format(
        "the torus is narrower than the least distance between {} points; use more, or a lower {}",
        options.points, setting("alpha")));
}

class Stealthy : public Optimiser {
 public:
  Stealthy(const Problem& problem, const std::optional<Share>& start) : Stealthy(problem, History()) {
    sort_by_place(start ? *start : random_method.begin(problem, {})->points(), problem.random());
  }

  Stealthy(const Problem& problem, StateReader& state, History history)
      : Stealthy(problem, std::move(history)) {
    team_.together([&] {
      places_ = state.read<double>("/places", own_.times(dim_));
      labels_ = state.read<std::int64_t>("/labels", own_);
    });
    state.verify();
    lbfgs_.restore(state);
  }

  bool finished() const override {
    return converged() || stalled_ || std::ssize(history_) == max_iterations_;
  }
  bool converged() const override {
    return value_ && value_->band_power <= converged_power &&
           value_->least_distance >= scaled_.least_distance * (1 + 1e-9);
  }
  std::span<const Iteration> history() const override { return history_; }

  void save(StateWriter& state) const override {
    state.put("/places", places_);
    state.put("/labels", labels_);
    lbfgs_.save(state);
  }

  /// One step of L-BFGS.
  void advance(Observer& observer) override {
    const Stopwatch watch;
    try {
      if (!value_) value_ = energy_.evaluate(places_, gradient_, observer);
      if (converged()) return;
      if (!search_line(observer)) stalled_ = !lbfgs_.forget();
    } catch (const Cancelled&) {
      return;  // nothing has changed
    }
    history_.push_back({value_->energy / static_cast<double>(points_), 0, 0, watch.seconds()});
    const auto steps = std::ssize(history_);
    stalled_ =
        stalled_ || (steps > patience && history_.back().energy > history_[steps - 1 - patience].energy / 2);
    observer.progress(
        std::clamp(std::log(history_.front().energy / history_.back().energy) / std::log(1 / converged_power),
                   0.0, 1.0),
        fmt::format("iteration {}, band power {:.1e}", steps, value_->band_power));
    if (finished() && !converged()) observer.warn(shortfall());
  }

  Share points() const override {
    std::vector<Labelled<Position>> labelled(own_.size());
    for (std::int64_t i = 0; i < own_.size(); ++i) {
      Position place{};
      std::copy_n(&places_[i * dim_], dim_, place.begin());
      labelled[i] = {labels_[i], geometry_.project(scaled_.to_domain(place))};
    }
    return flattened(in_label_order(team_, std::move(labelled), points_), dim_);
  }

 private:
  Stealthy(const Problem& problem, History history)
      : team_(problem.team),
        geometry_(problem.geometry()),
        dim_(geometry_.dim()),
        points_(problem.options.points),
        max_iterations_(problem.options.max_iterations),
        scaled_(problem.options, geometry_),
        own_(own_points()),
        energy_(team_, scaled_.band, scaled_.reach(), points_),
        lbfgs_(team_, own_.times(dim_), chunk_points * dim_),
        places_(own_.size() * dim_),
        gradient_(places_),
        trial_(places_),
        trial_gradient_(places_),
        history_(std::move(history)) {}

  Range own_points() const {
    const Range own = team_.share((points_ + chunk_points - 1) / chunk_points).times(chunk_points);
    return {std::min(own.first, points_), std::min(own.last, points_)};
  }

  double wrapped(double x, int axis) const {
    const double period = scaled_.band.period[axis];
    if (x >= 0 && x < period) return x;
    x -= period * std::floor(x / period);
    return x >= 0 && x < period ? x : 0;
  }

  /// Points move only a few spacings. So in this order they stay near their slabs' ranks, and near each other
  /// in memory.
  void sort_by_place(const Share& start, const Random& random) {
    const PointSet share{geometry_.space(), start};
    const std::int64_t first = team_.exclusive_scan(std::ssize(share));
    std::vector<Labelled<Position>> sorted(share.size());
    for (std::int64_t i = 0; i < std::ssize(share); ++i) {
      sorted[i] = {first + i, scaled_.from_domain(position_of(share, i))};
      const auto nudge = random.uniform(first + i, nudge_round);  // duplicates would never part
      for (int axis = 0; axis < dim_; ++axis)
        sorted[i].value[axis] = wrapped(sorted[i].value[axis] + 1e-4 * (nudge[axis] - 0.5), axis);
    }
    const auto key = [this](const Labelled<Position>& point) {
      const auto strip = [&](int axis) { return static_cast<std::int64_t>(point.value[axis] / 4); };
      return std::tuple(strip(0), dim_ == 3 ? strip(1) : 0, point.value[dim_ - 1], point.label);
    };
    sorted = sort_across(team_, std::move(sorted), own_.size(),
                         [&](const auto& a, const auto& b) { return key(a) < key(b); });
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      labels_.push_back(sorted[i].label);
      std::copy_n(sorted[i].value.begin(), dim_, &places_[i * dim_]);
    }
  }

  /// Backtracks until the energy has fallen enough. Returns false if it does not.
  bool search_line(Observer& observer) {
    constexpr double least_gain = 1e-4;  // of what the slope promises
    const double slope = lbfgs_.aim(gradient_);
    const std::span<const float> direction = lbfgs_.direction();
    for (double length = 1; slope < 0 && length > 1e-6;) {
      in_blocks(own_.size(), 8 * chunk_points, [&](Range block) {
        for (auto i = block.first * dim_; i < block.last * dim_; i += dim_) {
          for (int axis = 0; axis < dim_; ++axis)
            trial_[i + axis] = wrapped(places_[i + axis] + length * direction[i + axis], axis);
        }
      });
      const StealthyEnergy::Value value = energy_.evaluate(trial_, trial_gradient_, observer);
      const double rise = value.energy - value_->energy;
      if (rise <= least_gain * length * slope) {
        lbfgs_.learn(length, gradient_, trial_gradient_);
        places_.swap(trial_);
        gradient_.swap(trial_gradient_);
        value_ = value;
        return true;
      }
      length *= std::clamp(-slope * length / (2 * (rise - slope * length)), 0.1,
                           0.5);  // the low point of a parabola
    }
    return false;
  }

  std::string shortfall() const {
    const double alpha = value_->least_distance * scaled_.spacing / geometry_.packing_distance(points_);
    return fmt::format("stealthy has not converged: it {} after {} iterations, at a band power of {:.1e}{}{}",
                       stalled_ ? "stalled" : "was stopped", history_.size(), value_->band_power,
                       scaled_.least_distance > 0
                           ? fmt::format(" and an alpha of {:.4f}", std::floor(1e4 * alpha) / 1e4)
                           : "",
                       stalled_ ? fmt::format(". Lower {} or {}", setting("cutoff"), setting("alpha")) : "");
  }

  Team team_;
  Geometry geometry_;
  int dim_;
  std::int64_t points_;
  std::optional<std::int64_t> max_iterations_;
  Scaled scaled_;
  Range own_;  ///< This rank's points, in their sorted order.
  StealthyEnergy energy_;
  Lbfgs lbfgs_;
  std::vector<std::int64_t> labels_;  ///< Of each, its place in the result.
  std::vector<double> places_;
  std::vector<double> gradient_;
  std::vector<double> trial_;
  std::vector<double> trial_gradient_;
  std::optional<StealthyEnergy::Value> value_;  ///< At `places_`, once the gradient there is known.
  History history_;
  bool stalled_ = false;
};

double bytes(const SamplerOptions& options, const Geometry& geometry, int ranks) {
  if (geometry.dim() < 2 || options.points < 1) return 0;
  const double vectors = 8 + geometry.dim() * (4 * 8 + (2 * Lbfgs::memory + 1) * 4);
  return (vectors + 64) * static_cast<double>(options.points) / ranks +
         SlabTransform::bytes(Scaled(options, geometry).band, SlabTransform::Accuracy::fast, options.points,
                              ranks);
}

}  // namespace

void fill_in_stealthy_defaults(SamplerOptions& options, int dim) {
  options.cutoff = options.cutoff.value_or(dim == 2 ? 0.7 : 0.8);
  if (!options.min_distance) options.alpha = options.alpha.value_or(usual_alpha);
}

const MethodInfo stealthy_method{.name = "stealthy",
                                 .most_dim = 3,
                                 .fills_rectangles = true,
                                 .keeps_distance = true,
                                 .begin = begin_as<Stealthy>,
                                 .restore = restore_as<Stealthy>,
                                 .bytes = bytes,
                                 .check = check_feasible};

}  // namespace bluecap
