#include "tasks/production/results.hpp"

namespace bluecap {

void put_history(hdf5::Writer& file, std::span<const HistoryRow> history, Range sets) {
  const auto put_column = [&](const std::string& name, const auto& value_of) {
    std::vector<decltype(value_of(history.front()))> column;
    for (const HistoryRow& row : history) {
      if (sets.contains(row.set)) column.push_back(value_of(row));
    }
    file.put("/history/" + name, {file.team().total(std::ssize(column))}, column);
  };
  put_column("set", [&](const HistoryRow& row) { return row.set - sets.first; });
  put_column("energy", [](const HistoryRow& row) { return row.iteration.energy; });
  put_column("exchanges", [](const HistoryRow& row) { return row.iteration.exchanges; });
  put_column("samples_per_site", [](const HistoryRow& row) { return row.iteration.samples_per_site; });
  put_column("seconds", [](const HistoryRow& row) { return row.iteration.seconds; });
}

}  // namespace bluecap
