#include "tasks/production/checkpoint.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "solver/levels.hpp"
#include "tasks/production/sealed.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t history_columns = 5;
constexpr std::int64_t words_at_once = 1 << 22;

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

void put_cells(SealedWriter& file, const Tessellation& tessellation, int capacity) {
  std::vector<std::int32_t> sites;
  std::vector<float> momenta;
  for (const Cell& cell : tessellation.own()) {
    sites.insert(sites.end(), cell.site.begin(), cell.site.end());
    momenta.insert(momenta.end(), cell.momentum.begin(), cell.momentum.end());
  }
  file.put("/cells/sites", sites);
  file.put("/cells/momenta", momenta);
  file.put("/cells/labels", tessellation.labels);
  file.put("/tiles_at_rest", tessellation.at_rest);

  const std::int64_t per_cell = std::int64_t{tessellation.layout.planes()} * capacity;
  file.create<std::int32_t>("/cells/samples", tessellation.tiling.tiles.items * per_cell);
  for (std::int64_t next = 0; tessellation.team.any(next < tessellation.sites.size());) {
    const std::int64_t first = (tessellation.sites.first + next) * per_cell;
    std::vector<std::int32_t> words;
    for (; next < tessellation.sites.size() && std::ssize(words) < words_at_once; ++next) {
      for (int plane = 0; plane < tessellation.layout.planes(); ++plane) {
        const std::int32_t* const start = tessellation.cells[next].plane(plane);
        words.insert(words.end(), start, start + capacity);
      }
    }
    file.write("/cells/samples", first, words);
  }
}

Range times(Range range, std::int64_t factor) { return {range.first * factor, range.last * factor}; }

void get_cells(SealedReader& file, Tessellation& tessellation, int capacity, int finest) {
  const auto sites = file.read<std::int32_t>("/cells/sites", times(tessellation.sites, 3));
  const auto momenta = file.read<float>("/cells/momenta", times(tessellation.sites, 3));
  tessellation.labels = file.read<std::int64_t>("/cells/labels", tessellation.sites);
  if (file.file().has("tiles_at_rest"))
    tessellation.at_rest = file.read<std::int32_t>("/tiles_at_rest", tessellation.tiles);
  file.read<std::int32_t>("/cells/samples", {});
  for (std::size_t i = 0; i < tessellation.cells.size(); ++i) {
    Cell& cell = tessellation.cells[i];
    std::copy_n(&sites[3 * i], 3, cell.site.begin());
    std::copy_n(&momenta[3 * i], 3, cell.momentum.begin());
    cell.capacity = capacity;
  }
  tessellation.layout.tagged = capacity < finest;
  tessellation.make_room(words_per_site(finest, tessellation.layout.dim));
  const int planes = tessellation.layout.planes();
  for (std::int64_t tile = 0; tile < tessellation.tiles.size(); ++tile) {
    const std::span<Cell> cells = tessellation.cells_in(tessellation.cells_of(tile));
    const auto words = file.read<std::int32_t>(
        "/cells/samples",
        times(tessellation.tiling.tiles[tessellation.tiles.first + tile], std::int64_t{planes} * capacity));
    for (std::size_t i = 0; i < cells.size() * planes; ++i) {
      std::copy_n(&words[i * capacity], capacity, cells[i / planes].plane(static_cast<int>(i % planes)));
    }
  }
}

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
    standing.epoch = maker->solver()->state().epoch;
    standing.samples_per_site = maker->solver()->samples_per_site();
    put_cells(file, maker->solver()->state().tessellation, maker->solver()->samples_per_site());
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
    file->verify(team_);
    return team_.all_gather(values);
  };
  team_.together([&] { check_identity(file.emplace(path_).file().attributes("/")); });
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
  SolverState state{
      {team_, density.space(), Tiling(recipe.points, team_.size())}, standing.epoch, history, false};

  team_.together([&] {
    get_cells(*file, state.tessellation, static_cast<int>(standing.samples_per_site),
              recipe.samples_per_site);
  });
  file->verify(team_);
  restored.maker.emplace(Solver(density, recipe.solver_options(standing.finished_sets), std::move(state)));
  return restored;
} catch (const InputError& error) {
  throw InputError(
      fmt::format("{}. The checkpoint is left untouched; remove it to start afresh", error.what()));
}

}  // namespace bluecap
