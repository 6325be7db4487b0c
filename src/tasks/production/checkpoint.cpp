#include "tasks/production/checkpoint.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "tasks/production/sealed.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t history_columns = 5;

void put_rows(SealedWriter& file, const std::string& name, std::span<const HistoryRow> rows) {
  std::vector<double> table;
  for (const auto& [set, row] : rows) {
    table.insert(table.end(), {static_cast<double>(set), row.energy, static_cast<double>(row.exchanges),
                               static_cast<double>(row.samples_per_site), row.seconds});
  }
  file.put(name, table);
}

std::vector<HistoryRow> rows_of(std::span<const double> table) {
  const auto whole = [](double value) { return static_cast<std::int64_t>(value); };
  std::vector<HistoryRow> rows;
  for (; std::ssize(table) >= history_columns; table = table.subspan(history_columns)) {
    rows.push_back({whole(table[0]), {table[1], whole(table[2]), whole(table[3]), table[4]}});
  }
  return rows;
}

Range times(Range range, std::int64_t factor) { return {range.first * factor, range.last * factor}; }

/// The numbers that say where a run stands.
struct Standing {
  std::int64_t finished_sets;
  std::int64_t iterations;
  std::int64_t converged;
  std::int64_t at_work;
  std::int64_t epoch;
  std::int64_t samples_per_site;
};
using StandingWords = std::array<std::int64_t, sizeof(Standing) / sizeof(std::int64_t)>;

}  // namespace

Checkpoint::Checkpoint(Team team, Path path, Record identity)
    : team_(std::move(team)), path_(std::move(path)), identity_(std::move(identity)) {}

bool Checkpoint::exists() const {
  std::error_code absent;
  return team_.any(team_.is_root() && std::filesystem::exists(path_, absent));
}

void Checkpoint::remove() const {
  team_.on_root([&] { std::filesystem::remove(path_); });
}

void Checkpoint::save(const Results& finished, const SetMaker* maker) const {
  hdf5::Writer writer(team_, path_, OutputFile::Writers::one);
  writer.set_attributes("/", {{"kind", "checkpoint"}});
  writer.set_attributes("/", identity_);
  SealedWriter file(writer);
  file.put("/finished/points", finished.ensemble.coordinates);
  put_rows(file, "/finished/history", finished.history);

  Standing standing{finished.ensemble.shape.sets,
                    finished.iterations,
                    finished.converged ? 1 : 0,
                    maker != nullptr ? 1 : 0,
                    0,
                    0};
  std::vector<HistoryRow> current;
  if (maker != nullptr && team_.is_root()) {
    for (const Iteration& iteration : maker->history())
      current.push_back({standing.finished_sets, iteration});
  }
  put_rows(file, "/history", current);
  if (maker != nullptr && maker->solver() != nullptr) {
    maker->solver()->save(file);
    standing.epoch = file.counters()[0];
    standing.samples_per_site = file.counters()[1];
  } else if (maker != nullptr) {
    file.put("/sites", team_.is_root() ? maker->lloyd()->state().sites.coordinates : std::vector<double>());
  }
  const auto words = std::bit_cast<StandingWords>(standing);
  file.put("/standing", std::vector(words.begin(), team_.is_root() ? words.end() : words.begin()));
  file.seal();
  writer.commit();
}

void Checkpoint::check_identity(const Record& stored) const {
  if (lookup(stored, "kind") != Value("checkpoint")) {
    throw InputError(fmt::format("{}: this is not a bluecap checkpoint", path_.string()));
  }
  for (const auto& [name, value] : identity_) {
    if (lookup(stored, name) == value) continue;
    const auto shown = [](const Value& shown_value) {
      return shown_value == Value() ? "not set" : to_text(shown_value);
    };
    throw InputError(
        fmt::format("{}: this checkpoint is from other parameters: its {} is {}, and here it is {}",
                    path_.string(), name, shown(lookup(stored, name)), shown(value)));
  }
}

Checkpoint::Restored Checkpoint::restore(const Recipe& recipe, const Density& density, Range share) const
    try {
  std::optional<SealedReader> file;
  // A small dataset, for every rank.
  const auto read_whole = [&](const std::string& name, auto element) {
    std::vector<decltype(element)> values;
    team_.together([&] { values = file->read<decltype(element)>(name, team_.share(file->size(name))); });
    file->verify();
    return team_.all_gather(values);
  };
  team_.together([&] { check_identity(file.emplace(team_, path_).file().attributes("/")); });
  StandingWords words{};
  const auto stored_words = read_whole("/standing", std::int64_t());
  std::copy_n(stored_words.begin(), std::min(stored_words.size(), words.size()), words.begin());
  const auto standing = std::bit_cast<Standing>(words);

  Restored restored{{{{density.space(), standing.finished_sets, recipe.points}, {}},
                     {},
                     standing.iterations,
                     standing.converged != 0},
                    {}};
  const std::int64_t done = standing.finished_sets * recipe.points;
  team_.together([&] {
    restored.finished.ensemble.coordinates = file->read<double>(
        "/finished/points",
        times({std::min(share.first, done), std::min(share.last, done)}, density.space().dim));
  });
  const std::vector<double> past = read_whole("/finished/history", double());
  if (team_.is_root()) restored.finished.history = rows_of(past);
  if (standing.at_work == 0) return restored;

  std::vector<Iteration> history;
  for (const HistoryRow& row : rows_of(read_whole("/history", double()))) history.push_back(row.iteration);
  if (recipe.method == Method::lloyd) {
    LloydState state{{density.space(), read_whole("/sites", double())}, history, false};
    restored.maker.emplace(Lloyd(team_, density, recipe.max_iterations, std::move(state)));
    return restored;
  }
  file->set_counters({standing.epoch, standing.samples_per_site});
  restored.maker.emplace(Solver(density, recipe.solver_options(standing.finished_sets), *file, history));
  return restored;
} catch (const InputError& error) {
  throw InputError(
      fmt::format("{}. The checkpoint is left untouched; remove it to start afresh", error.what()));
}

}  // namespace bluecap
