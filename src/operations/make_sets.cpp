#include "operations/make_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "operations/unused.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

/// Larger sets use all the ranks well, and share their memory.
constexpr std::int64_t most_points_to_deal = 1 << 16;

/// Small sets are each made by one rank. A checkpoint holds one set at work, so it takes them in turn.
bool deals_sets(const SetsRequest& request, int ranks) {
  return request.sets >= ranks && request.sampler.points <= most_points_to_deal && !request.has_checkpoints();
}

/// Reports the progress of one set as a part of the whole.
class SetObserver : public Observer {
 public:
  SetObserver(Observer& whole, Range sets, std::int64_t set) : whole_(whole), sets_(sets), set_(set) {}

  void progress(double fraction, std::string_view stage) override {
    if (sets_.size() == 1) return whole_.progress(fraction, stage);
    whole_.progress((static_cast<double>(set_ - sets_.first) + fraction) / static_cast<double>(sets_.size()),
                    fmt::format("set {}, {}", set_, stage));
  }
  void warn(std::string_view message) override { whole_.warn(message); }
  bool stop_requested() override { return whole_.stop_requested(); }

 private:
  Observer& whole_;
  Range sets_;
  std::int64_t set_;
};

/// A team that makes consecutive sets, one after the other.
class SetMaker {
 public:
  /// This rank keeps the points that are in `share`, counted over all sets.
  SetMaker(const Team& team, const Density& density, const SetsRequest& request, const SetHooks& hooks,
           Range share)
      : first_{team, density, request.sampler, request.first_set},
        request_(request),
        hooks_(hooks),
        share_(share),
        run_(request.has_checkpoints() ? restore_run(*request.checkpoints, first_, share)
                                       : RunState{{{{density.space(), 0, request.sampler.points}, {}}}}) {}

  Results make(Range sets, Observer& observer) {
    sets.first += run_.finished.ensemble.shape.sets;
    for (std::int64_t set = sets.first; set < sets.last; ++set) {
      SetObserver part(observer, sets, set);
      part.progress(0, "start");
      if (!run_.at_work) begin(set);
      while (!run_.at_work->finished()) {
        run_.at_work->advance(part);
        if (!run_.at_work->finished()) save_or_stop(observer);
      }
      keep(set);
      if (set + 1 < sets.last) save_or_stop(observer);
    }
    return std::move(run_.finished);
  }

 private:
  void begin(std::int64_t set) {
    Problem problem = first_;
    problem.set += set;
    run_.at_work = begin_set(problem, hooks_.start ? std::optional(hooks_.start(problem)) : std::nullopt);
  }

  void keep(std::int64_t set) {
    const std::unique_ptr<Optimiser> optimiser = std::move(run_.at_work);
    Results& results = run_.finished;
    Ensemble& ensemble = results.ensemble;
    const Range points = Range{set, set + 1}.times(ensemble.shape.points);
    const std::int64_t count = std::min(share_.last, points.last) - std::max(share_.first, points.first);
    const Share part = first_.team.repartition(optimiser->points(),
                                               std::max<std::int64_t>(count, 0) * ensemble.shape.space.dim);
    ensemble.coordinates.insert(ensemble.coordinates.end(), part.begin(), part.end());
    ++ensemble.shape.sets;
    if (first_.team.is_root()) {
      for (const Iteration& iteration : optimiser->history()) results.history.push_back({set, iteration});
    }
    results.iterations = std::max<std::int64_t>(results.iterations, std::ssize(optimiser->history()));
    results.converged = results.converged && optimiser->converged();
    results.scans += optimiser->scans();
    if (hooks_.finished) hooks_.finished(*optimiser);
  }

  void save_or_stop(Observer& observer) {
    const bool stop = first_.team.any(observer.stop_requested());
    if (request_.has_checkpoints() && (stop || request_.checkpoints->is_due()))
      save_run(*request_.checkpoints, run_);
    if (stop) throw Cancelled();
  }

  Problem first_;
  const SetsRequest& request_;
  const SetHooks& hooks_;
  Range share_;
  RunState run_;
};

}  // namespace

Demand SetsRequest::demand(const Space& space, int ranks) const {
  const double result =
      16.0 * space.dim * static_cast<double>(sets) * static_cast<double>(sampler.points) / ranks;
  const double work =
      info_of(sampler.method).bytes(sampler, Geometry(space), deals_sets(*this, ranks) ? 1 : ranks);
  return {{space, sets, sampler.points}, work + result};
}

void SetsRequest::check(const Team& team, const Space& space, bool uniform) const {
  if (sampler.points == 0) throw InputError("give the number of points with " + setting("points"));
  limits::require("sets", sets, 1, limits::sets);
  bluecap::check(sampler, Geometry(space), uniform);
  require_memory(
      team, demand(space, team.size()).bytes, fmt::format("making {} points", sampler.points),
      sampler.method == Method::ccvt
          ? fmt::format("use fewer points or sets, fewer {}, or more nodes", setting("samples_per_site"))
          : "use fewer points or sets");
}

void warn_of_unused(const SamplerOptions& sampler, std::optional<Method> start, Observer& observer) {
  const SamplerOptions plain;
  const MethodInfo& method = info_of(sampler.method);
  const bool has_samples = sampler.method == Method::ccvt || start == Method::ccvt;
  const bool is_random = method.is_deterministic == nullptr || !method.is_deterministic(sampler);
  warn_unused(observer,
              {{"samples_per_site", !has_samples && sampler.samples_per_site != plain.samples_per_site},
               {"moves", !has_samples && sampler.moves != plain.moves},
               {"max_iterations", !method.is_iterative() && sampler.max_iterations},
               {"seed", !is_random && sampler.seed != plain.seed}},
              fmt::format("with the method {}", method.name));
}

Results make_sets(const Team& team, const Density& density, const SetsRequest& request, Observer& observer,
                  const SetHooks& hooks) {
  const std::int64_t points = request.sets * request.sampler.points;
  if (!deals_sets(request, team.size()))
    return SetMaker(team, density, request, hooks, team.share(points)).make({0, request.sets}, observer);

  Results results;
  team.together([&] {
    results = SetMaker(Team(), density, request, hooks, {0, points}).make(team.share(request.sets), observer);
  });
  results.ensemble.shape.sets = request.sets;
  results.iterations = std::llround(team.max(static_cast<double>(results.iterations)));
  results.converged = !team.any(!results.converged);
  return results;
}

}  // namespace bluecap::operations
