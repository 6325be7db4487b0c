#include "samplers/classes.hpp"

#include <bluecap/error.hpp>

namespace bluecap {
namespace {

constexpr const char* saved_places = "/classes/points";
constexpr const char* saved_progress = "/classes/progress";

/// Returns the points of a `stretch` that also lie in `part`, counted from the stretch's first.
Range part_within(Range stretch, Range part) {
  return {std::clamp<std::int64_t>(part.first - stretch.first, 0, stretch.size()),
          std::clamp<std::int64_t>(part.last - stretch.first, 0, stretch.size())};
}

/// Takes this rank's even share of so many points, and returns its even share of a part of them. Collective.
Share share_of_part(const Team& team, const Share& share, std::int64_t points, Range part, int dim) {
  const Range own = part_within(team.share(points), part).times(dim);
  return team.repartition(Share(share.begin() + own.first, share.begin() + own.last),
                          team.share(part.size()).size() * dim);
}

class ClassesInTurn : public Optimiser {
 public:
  ClassesInTurn(const Problem& problem, const std::optional<Share>& start, BeginClass begin)
      : ClassesInTurn(problem, std::move(begin)) {
    has_start_ = start.has_value();
    points_ = start.value_or(Share(own_.size() * dim_));
    begin_class();
    hand_over();
  }

  ClassesInTurn(const Problem& problem, StateReader& state, History history, BeginClass begin,
                const RestoreClass& restore)
      : ClassesInTurn(problem, std::move(begin)) {
    const auto progress = state.read_whole<std::int64_t>(saved_progress);
    if (progress.size() != 4 || !Range{0, std::ssize(classes_)}.contains(progress[0]) ||
        !Range{0, std::ssize(history) + 1}.contains(progress[1]))
      throw InputError("the checkpoint's counters are damaged");
    done_ = progress[0];
    earlier_iterations_ = progress[1];
    has_start_ = progress[2] != 0;
    converged_ = progress[3] != 0;
    team_.together([&] { points_ = state.read<double>(saved_places, own_.times(dim_)); });
    state.verify();
    history_ = std::move(history);
    at_work_ =
        restore(classes_[done_].problem, History(history_.begin() + earlier_iterations_, history_.end()));
  }

  bool finished() const override { return !at_work_; }
  bool converged() const override { return finished() && converged_; }
  Share points() const override { return points_; }
  std::span<const Iteration> history() const override { return history_; }
  std::int64_t scans() const override { return scans_; }

  void save(StateWriter& state) const override {
    const std::vector<std::int64_t> progress{done_, earlier_iterations_, has_start_ ? 1 : 0,
                                             converged_ ? 1 : 0};
    state.put(saved_progress, team_.is_root() ? progress : std::vector<std::int64_t>());
    state.put(saved_places, points_);
    at_work_->save(state);
  }

  void advance(Observer& observer) override {
    at_work_->advance(observer);
    hand_over();
  }

 private:
  ClassesInTurn(const Problem& problem, BeginClass begin)
      : team_(problem.team),
        classes_(classes_of(problem)),
        begin_(std::move(begin)),
        dim_(problem.geometry().dim()),
        own_(team_.share(problem.options.points)) {}

  void begin_class() {
    const auto& [problem, places] = classes_[done_];
    std::optional<Share> start;
    if (has_start_) start = share_of_part(team_, points_, classes_.back().points.last, places, dim_);
    at_work_ = begin_(problem, start);
  }

  /// Takes the points of each class that is finished, and begins the next.
  void hand_over() {
    while (at_work_) {
      history_.resize(earlier_iterations_);
      std::ranges::copy(at_work_->history(), std::back_inserter(history_));
      if (!at_work_->finished()) return;
      const Range own = part_within(own_, classes_[done_].points).times(dim_);
      std::ranges::copy(team_.repartition(at_work_->points(), own.size()), points_.begin() + own.first);
      earlier_iterations_ = std::ssize(history_);
      converged_ = converged_ && at_work_->converged();
      scans_ += at_work_->scans();
      at_work_.reset();
      if (++done_ < std::ssize(classes_)) begin_class();
    }
  }

  Team team_;
  std::vector<ClassProblem> classes_;
  BeginClass begin_;
  int dim_;
  Range own_;
  Share points_;  ///< The classes that are not finished have their start here, if there is one.
  bool has_start_ = false;
  std::int64_t done_ = 0;  ///< So many classes are finished.
  std::unique_ptr<Optimiser> at_work_;
  History history_;
  std::int64_t earlier_iterations_ = 0;  ///< The finished classes took so many.
  bool converged_ = true;
  std::int64_t scans_ = 0;
};

}  // namespace

std::vector<ClassProblem> classes_of(const Problem& problem) {
  std::vector<ClassProblem> classes;
  for (Range places; const PointClass& one : problem.options.classes) {
    places = {places.last, places.last + one.points};
    SamplerOptions options = problem.options;
    options.classes.clear();
    options.points = one.points;
    options.seed = scramble(scramble(options.seed) + classes.size() + 1);
    options.alpha.reset();
    options.min_distance = one.min_distance;
    const Range kept = part_within({0, problem.kept.count}, places);
    const auto share = [all = problem.kept, kept, dim = problem.geometry().dim()](const Team& team) {
      return share_of_part(team, all.share(team), all.count, kept, dim);
    };
    classes.push_back({{problem.team, *one.density, options, problem.set, {kept.size(), share}}, places});
  }
  return classes;
}

std::unique_ptr<Optimiser> begin_classes(const Problem& problem, const std::optional<Share>& start,
                                         BeginClass begin) {
  return std::make_unique<ClassesInTurn>(problem, start, std::move(begin));
}

std::unique_ptr<Optimiser> restore_classes(const Problem& problem, StateReader& state, History history,
                                           BeginClass begin, const RestoreClass& restore) {
  return std::make_unique<ClassesInTurn>(problem, state, std::move(history), std::move(begin), restore);
}

}  // namespace bluecap
