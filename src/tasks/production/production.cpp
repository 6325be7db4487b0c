#include "tasks/production/production.hpp"

#include <fmt/format.h>

#include "base/limits.hpp"
#include "io/points/point_writer.hpp"
#include "parallel/memory.hpp"
#include "parallel/threads.hpp"
#include "tasks/stop.hpp"

namespace bluecap {
namespace {

/// Larger sets use all the ranks well, and share their memory.
constexpr std::int64_t most_points_to_deal = 1 << 16;

/// Reports the progress of one set as a part of the whole.
class SetObserver : public Observer {
 public:
  SetObserver(Observer& whole, Range sets, std::int64_t set) : whole_(whole), sets_(sets), set_(set) {}

  void progress(double fraction, std::string_view stage) override {
    if (sets_.size() == 1) return whole_.progress(fraction, stage);
    whole_.progress((static_cast<double>(set_ - sets_.first) + fraction) / static_cast<double>(sets_.size()),
                    fmt::format("set {}, {}", set_, stage));
  }

 private:
  Observer& whole_;
  Range sets_;
  std::int64_t set_;
};

Parameter as_procedure(Parameter parameter) {
  parameter.kind = Parameter::Kind::procedure;
  return parameter;
}

}  // namespace

Parameters Production::parameters() {
  return {
      integer_parameter("points", "N", "The number of points", recipe.points, 1, limits::points),
      integer_parameter("samples-per-site", "K",
                        "More samples give a more regular set, in more time and memory",
                        recipe.samples_per_site, limits::least_samples_per_site, limits::samples_per_site),
      choice_parameter("moves",
                       "With pairs, samples only swap, as in the paper; cycles also rotate among three sites",
                       recipe.moves, move_names),
      integer_parameter("seed", "S", "Another seed gives other sets", recipe.seed, 0, INT64_MAX),
      integer_parameter("max-iterations", "I", "Stop here, and not at equilibrium", recipe.max_iterations, 0,
                        INT32_MAX),
      as_procedure(text_parameter("checkpoint", "FILE",
                                  "Save the state here, also on SIGUSR1 or SIGTERM, and go on from it",
                                  checkpoint_path_)),
      as_procedure(real_parameter("checkpoint-every", "SECONDS", "The time between checkpoints",
                                  checkpoint_every_, 0, 1e9)),
  };
}

/// Small sets are each made by one rank. A checkpoint holds one set at work, so it takes them in turn.
bool Production::deals_sets(int ranks) const {
  return sets >= ranks && recipe.points <= most_points_to_deal && checkpoint_path_.empty();
}

Demand Production::demand(const Space& space, int ranks) const {
  const Shape shape{space, sets, recipe.points};
  const double result =
      16.0 * space.dim * static_cast<double>(sets) * static_cast<double>(recipe.points) / ranks;
  return {shape, bytes_per_rank(recipe, space, deals_sets(ranks) ? 1 : ranks) + result};
}

void Production::check(const Team& team, const Files& files, const Space& space, bool uniform) const {
  if (recipe.points == 0) throw InputError("give the number of points with -n");
  bluecap::check(recipe, space, uniform);
  require_recipe_memory(team, recipe, demand(space, team.size()).bytes);
  if (checkpoint_path_.empty()) return;
  team.on_root([&] {
    check_writable(checkpoint_path_);
    const auto resolved = [](const Path& path) { return weakly_canonical(absolute(path)); };
    for (const std::string& output : files.outputs) {
      if (resolved(output) == resolved(checkpoint_path_))
        throw InputError(fmt::format("{}: the checkpoint needs a name of its own", output));
    }
  });
}

void Production::make(const Team& team, const Density& density, const std::string& command,
                      const Parameters& all, Observer& observer) {
  attributes_ = {{"command", command}};
  extend(attributes_, values_of(all));
  results_.ensemble.shape = {density.space(), 0, recipe.points};
  if (deals_sets(team.size())) {
    make_sets(Team(), density, team.share(sets), {0, sets * recipe.points}, {}, observer);
    results_.ensemble.shape.sets = sets;
    results_.iterations = std::llround(team.max(static_cast<double>(results_.iterations)));
    results_.converged = !team.any(!results_.converged);
    return;
  }

  const Range share = team.share(sets * recipe.points);
  std::optional<SetMaker> maker;
  if (!checkpoint_path_.empty()) {
    Record identity{{"command", command}};
    team.together([&] { extend(identity, identity_of(all, file_digest)); });
    resumed_ = checkpoint_.emplace(team, checkpoint_path_, identity).exists();
  }
  if (resumed_) {
    Checkpoint::Restored restored = checkpoint_->restore(recipe, density, share);
    results_ = std::move(restored.finished);
    if (restored.maker) maker.emplace(std::move(*restored.maker));
  }
  make_sets(team, density, {results_.ensemble.shape.sets, sets}, share, std::move(maker), observer);
}

SetMaker Production::begin(const Team& group, const Density& density, std::int64_t set) const {
  return {group, recipe, density, static_cast<std::uint64_t>(set),
          start ? std::optional(start(group, set)) : std::nullopt};
}

void Production::make_sets(const Team& group, const Density& density, Range wanted, Range share,
                           std::optional<SetMaker> maker, Observer& observer) {
  for (std::int64_t set = wanted.first; set < wanted.last; ++set, maker.reset()) {
    SetObserver part(observer, wanted, set);
    part.progress(0, "start");
    if (!maker) maker.emplace(begin(group, density, set));
    while (!maker->finished()) {
      maker->advance(part);
      if (!maker->finished()) consider_saving(group, &*maker);
    }
    keep(group, *maker, set, share);
    if (set + 1 < sets) consider_saving(group, nullptr);
  }
}

/// Takes this rank's part of a finished set: the points that are in `share`, counted over all sets.
void Production::keep(const Team& group, const SetMaker& maker, std::int64_t set, Range share) {
  const std::int64_t count =
      std::min(share.last, (set + 1) * recipe.points) - std::max(share.first, set * recipe.points);
  Ensemble& ensemble = results_.ensemble;
  const auto part =
      group.repartition(maker.coordinates(), std::max<std::int64_t>(count, 0) * ensemble.shape.space.dim);
  ensemble.coordinates.insert(ensemble.coordinates.end(), part.begin(), part.end());
  ensemble.shape.sets = set + 1;
  if (group.is_root()) {
    for (const Iteration& iteration : maker.history()) results_.history.push_back({set, iteration});
  }
  results_.iterations = std::max<std::int64_t>(results_.iterations, std::ssize(maker.history()));
  results_.converged = results_.converged && maker.converged();
  if (maker.solver() != nullptr) scans_ += maker.solver()->scans();
  if (on_finished) on_finished(maker);
}

void Production::consider_saving(const Team& team, const SetMaker* maker) {
  if (!checkpoint_) return;
  const bool stop = team.any(stop_requested());
  if (!stop && !team.any(since_saved_.seconds() >= checkpoint_every_)) return;
  checkpoint_->save(results_, maker);
  since_saved_.lap();
  if (stop)
    throw Stopped(fmt::format("stopped by a signal. The checkpoint is {}; the same command continues",
                              checkpoint_path_));
}

void Production::write(const Team& team, const std::string& name,
                       const std::function<void(hdf5::Writer&)>& more) const {
  write_points(team, name, results_.ensemble, [&](hdf5::Writer& file, Range held) {
    file.set_attributes("/", {{"sets", held.size()},
                              {"first_set", held.first},
                              {"iterations", results_.iterations},
                              {"converged", results_.converged},
                              {"seconds", team.max(since_start_.seconds())}});
    file.set_attributes("/", attributes_);
    put_history(file, results_.history, held);
    if (more) more(file);
  });
}

Record Production::finish(const Team& team) const {
  if (checkpoint_) checkpoint_->remove();
  const auto most = [&](std::int64_t own) -> std::int64_t {
    return std::llround(team.max(static_cast<double>(own)));
  };
  return {{"points", recipe.points},
          {"sets", sets},
          {"iterations", results_.iterations},
          {"converged", results_.converged},
          {"resumed", resumed_},
          {"seconds", team.max(since_start_.seconds())},
          {"ranks", std::int64_t{team.size()}},
          {"threads", most(thread_count())},
          {"peak_rank_bytes", most(peak_memory())},
          {"peak_total_bytes", team.total(peak_memory())},
          {"most_rank_scans", most(scans_)},
          {"total_scans", team.total(scans_)},
          {"most_rank_messages", most(traffic().messages)},
          {"most_rank_sent_bytes", most(traffic().bytes)}};
}

}  // namespace bluecap
