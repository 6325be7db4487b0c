#include "samplers/least_distance.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/setting.hpp"
#include "base/stopwatch.hpp"
#include "samplers/relaxation.hpp"

namespace bluecap {
namespace {

constexpr double most_alpha_without_order = 0.92;  // a little short of jamming, in 2D and in 3D
constexpr std::int64_t patience = 25;              // rounds in which the overlaps' energy must halve

class Spaced : public Optimiser {
 public:
  Spaced(const Problem& problem, std::unique_ptr<Optimiser> first) : Spaced(problem) {
    first_ = std::move(first);
    if (first_->finished()) take_over();
  }

  Spaced(const Problem& problem, StateReader& state, History history) : Spaced(problem) {
    history_ = std::move(history);
    problem.team.together([&] {
      points_ = state.read<double>(
          "/spaced", problem.team.share(problem.options.points).times(problem.geometry().dim()));
    });
    state.verify();
    if (state.counters().size() != 2) throw InputError("the checkpoint's counters are damaged");
    rounds_ = state.counters()[0];
    first_converged_ = state.counters()[1] != 0;
  }

  bool finished() const override { return !first_ && (holds_ || stalled_); }
  bool converged() const override { return holds_ && first_converged_; }
  Share points() const override { return first_ ? first_->points() : points_; }
  std::span<const Iteration> history() const override { return first_ ? first_->history() : history_; }
  std::int64_t scans() const override { return first_ ? first_->scans() : scans_; }

  void save(StateWriter& state) const override {
    if (first_) return first_->save(state);
    state.put("/spaced", points_);
    state.put_counters(std::array<std::int64_t, 2>{rounds_, first_converged_ ? 1 : 0});
  }

  void advance(Observer& observer) override {
    if (!first_) return relax_once(observer);
    first_->advance(observer);
    if (first_->finished()) take_over();
  }

 private:
  explicit Spaced(const Problem& problem)
      : problem_(problem),
        packing_(problem.density.packing_distance(problem.options.points)),
        distance_(least_distance_of(problem.options, packing_)) {
    require_feasible_distance(problem.options, packing_, most_alpha_without_order, "for ccvt");
  }

  void take_over() {
    points_ = first_->points();
    history_.assign(first_->history().begin(), first_->history().end());
    first_converged_ = first_->converged();
    scans_ = first_->scans();
    first_.reset();
  }

  void relax_once(Observer& observer) {
    const Stopwatch watch;
    Overlaps left;
    try {
      left = relax(problem_.team, problem_.density, distance_, points_, observer);
    } catch (const Cancelled&) {
      return;  // no point has moved
    }
    history_.push_back({left.energy, left.pairs, 0, watch.seconds()});
    holds_ = left.pairs == 0;
    stalled_ = ++rounds_ > patience && !holds_ &&
               !(left.energy < history_[history_.size() - 1 - patience].energy / 2);
    observer.progress(1, fmt::format("keeping the least distance, {} pairs to go", left.pairs));
    if (stalled_) {
      observer.warn(
          fmt::format("the least distance does not hold: {} pairs are still too close, the closest at an "
                      "alpha of {:.4f}. Ask for less, or use fewer points",
                      left.pairs, std::floor(1e4 * left.least / packing_) / 1e4));
    }
  }

  Problem problem_;
  double packing_;
  double distance_;
  std::unique_ptr<Optimiser> first_;  ///< Until it has finished.
  Share points_;
  History history_;
  std::int64_t rounds_ = 0;
  std::int64_t scans_ = 0;
  bool first_converged_ = false;
  bool holds_ = false;
  bool stalled_ = false;
};

}  // namespace

void require_feasible_distance(const SamplerOptions& options, double packing, double most_alpha,
                               std::string_view circumstance) {
  const double alpha = least_distance_of(options, packing) / packing;
  if (alpha >= 0 && alpha <= most_alpha) return;
  const std::string asked = options.min_distance ? fmt::format("for {} points, {} is an alpha of {:.3f}",
                                                               options.points, setting("min_distance"), alpha)
                                                 : fmt::format("{} is {}", setting("alpha"), *options.alpha);
  throw InputError(fmt::format("{}, but {} it can be from 0 to {:.3f}", asked, circumstance,
                               std::floor(1000 * most_alpha) / 1000));
}

std::unique_ptr<Optimiser> keeping_distance(const Problem& problem, std::unique_ptr<Optimiser> first) {
  if (least_distance_of(problem.options, 1) == 0) return first;
  return std::make_unique<Spaced>(problem, std::move(first));
}

std::unique_ptr<Optimiser> restore_keeping_distance(const Problem& problem, StateReader& state,
                                                    const History& history) {
  if (!state.has("/spaced")) return nullptr;
  return std::make_unique<Spaced>(problem, state, history);
}

}  // namespace bluecap
