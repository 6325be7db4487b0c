#include "io/text/capacities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/input_file.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"

namespace bluecap {

std::vector<std::int64_t> parse_capacities(std::string bytes, const std::string& source, std::int64_t sites) {
  const std::string text = decode_text(std::move(bytes), source);
  Table table(text, source);
  const auto& columns = table.columns();
  std::vector<std::size_t> wanted;
  if (columns.size() > 1 && (table.has_header() || !std::ranges::all_of(columns, &Column::numeric)))
    wanted = {capacity_column(columns, source)};
  std::vector<std::int64_t> capacities;
  table.read(wanted, [&](const Table::Row& row) {
    for (const double value : row.values) {
      if (value < 0 || value > INT32_MAX || value != std::floor(value))
        throw table.error(row.line, fmt::format("{} is not a whole number from 0 to {}", value, INT32_MAX));
      capacities.push_back(static_cast<std::int64_t>(value));
    }
  });
  // One more than the sites is their count, or the header 0 that pandas gives a series with no name.
  const bool may_be_series = columns.size() == 1 && !table.has_header() && extension_of(source) == ".csv";
  if (std::ssize(capacities) == sites + 1 &&
      (capacities.front() == sites || (may_be_series && capacities.front() == 0)))
    capacities.erase(capacities.begin());
  return capacities;
}

}  // namespace bluecap
