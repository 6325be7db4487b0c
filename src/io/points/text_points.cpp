#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/points/parsers.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"

namespace bluecap {
namespace {

/// Gathers the rows of a table into sets, each of which may start with a row that counts the others.
class SetCollector {
 public:
  SetCollector(const Table& table, ParsedPoints& points) : table_(table), points_(points) {}

  void add(const Table::Row& row) {
    if (row.after_break && (count_ || size() > 0)) end_set();
    if (row.is_count) {
      count_ = Count{row.line, row.values.front(), row.values.size() > 1 ? row.values.back() : points_.dim};
      return;
    }
    points_.coordinates.insert(points_.coordinates.end(), row.values.begin(), row.values.end());
    points_.lines.push_back(row.line);
  }

  /// Returns the first point of each set, and then the number of all.
  const std::vector<std::size_t>& finish() {
    end_set();
    return starts_;
  }

 private:
  struct Count {
    std::int64_t line;
    double points;
    double dim;
  };

  std::size_t size() const { return points_.lines.size() - starts_.back(); }

  /// In 1D a count looks like a point, and so do a count and a dimension in 2D.
  void find_count_among_points() {
    const double* const first = &points_.coordinates[starts_.back() * points_.dim];
    const auto rest = static_cast<double>(size() - 1);
    const bool counts = points_.dim == 1 ? first[0] == std::floor(first[0]) &&
                                               ((first[0] == rest && rest > 0) ||
                                                (first[0] > 1 && (rest == 0 || first[1] <= 1)))
                                         : points_.dim == 2 && rest > 0 && first[0] == rest && first[1] == 2;
    if (!counts) return;
    count_ = Count{points_.lines[starts_.back()], first[0], static_cast<double>(points_.dim)};
    const auto place = static_cast<std::ptrdiff_t>(starts_.back());
    points_.coordinates.erase(points_.coordinates.begin() + place * points_.dim,
                              points_.coordinates.begin() + (place + 1) * points_.dim);
    points_.lines.erase(points_.lines.begin() + place);
  }

  void end_set() {
    if (!count_ && size() > 0 && table_.columns().size() == static_cast<std::size_t>(points_.dim))
      find_count_among_points();
    if (count_ && count_->points != static_cast<double>(size()))
      throw table_.error(count_->line, fmt::format("the count is {}, but {} points follow", count_->points,
                                                   size() == 0 ? "no" : std::to_string(size())));
    if (count_ && count_->dim != points_.dim)
      throw table_.error(count_->line,
                         fmt::format("this line has 2 numbers, but the points have {}", points_.dim));
    starts_.push_back(points_.lines.size());
    count_.reset();
  }

  const Table& table_;
  ParsedPoints& points_;
  std::optional<Count> count_;
  std::vector<std::size_t> starts_{0};
};

void divide_into_sets(std::span<const std::size_t> starts, const Table& table, const TextOptions& options,
                      ParsedPoints& points) {
  const std::size_t size = starts[1];
  const auto odd =
      std::ranges::adjacent_find(starts, [&](std::size_t from, std::size_t to) { return to - from != size; });
  if (odd == starts.end()) points.sets = std::ssize(starts) - 1;
  if (starts.size() == 2 || (odd == starts.end() && options.has_sets)) return;
  if (odd == starts.end()) {
    points.warnings.emplace_back(
        table
            .error(points.lines[size],
                   fmt::format("a new set starts here, so the file is read as {} sets of {} points",
                               points.sets, size))
            .what());
    return;
  }
  const InputError unequal = table.error(
      points.lines[std::min(*odd, points.lines.size() - 1)],
      fmt::format("the set from here has {} points, but the first has {}; {}", odd[1] - odd[0], size,
                  options.has_sets ? "sets must be of equal size"
                                   : "so the lone # before it is taken for a comment, and all are one set"));
  if (options.has_sets) throw InputError(unequal);
  points.warnings.emplace_back(unequal.what());
}

}  // namespace

ParsedPoints parse_text_points(std::string bytes, const std::string& source, const TextOptions& options) {
  const std::string text = decode_text(std::move(bytes), source);
  Table table(text, source);
  const Coordinates coordinates =
      coordinate_columns(table.columns(), options.columns, options.has_attributes, source);
  ParsedPoints points{1, static_cast<int>(coordinates.columns.size()), {}, {}, coordinates.geographic};
  SetCollector sets(table, points);
  table.read(coordinates.columns, [&](const Table::Row& row) { sets.add(row); });
  const std::vector<std::size_t>& starts = sets.finish();
  if (points.lines.empty()) throw InputError(fmt::format("{}: the file holds no points", source));
  points.warnings = table.warnings();
  if (!coordinates.remark.empty()) points.warnings.push_back(coordinates.remark);
  divide_into_sets(starts, table, options, points);
  return points;
}

}  // namespace bluecap
