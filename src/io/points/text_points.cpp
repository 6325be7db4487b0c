#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "io/input_file.hpp"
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
    if (row.after != Table::Gap::none && size() > 0) gaps_.push_back({points_.lines.size(), row.after});
    points_.coordinates.insert(points_.coordinates.end(), row.values.begin(), row.values.end());
    points_.lines.push_back(row.line);
  }

  /// Returns the first point of each set, and then the number of all.
  const std::vector<std::size_t>& finish() {
    end_set();
    return starts_;
  }

  /// The first point, each that follows a gap of this kind within a set, and then the number of all.
  std::vector<std::size_t> runs_between(Table::Gap kind) const {
    std::vector<std::size_t> starts{0};
    for (const auto& [point, gap] : gaps_) {
      if (gap == kind) starts.push_back(point);
    }
    starts.push_back(points_.lines.size());
    return starts;
  }
  /// Whether a count or a lone # has said where the sets end.
  bool is_explicit() const { return counted_ || starts_.size() > 2; }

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
    // Files that have counts are mostly of the unit domain. In any other, it may well be a point.
    const bool may_be_point =
        std::any_of(first + points_.dim, first + size() * points_.dim, [](double x) { return x > 1; });
    if (may_be_point && table_.has_header()) return;
    if (may_be_point && table_.columns().front().whole && points_.warnings.empty()) {
      points_.warnings.emplace_back(
          table_
              .error(points_.lines[starts_.back()],
                     "it is read as the count of the points below; if it is a point, write a header above it")
              .what());
    }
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
    counted_ = counted_ || count_;
    count_.reset();
  }

  const Table& table_;
  ParsedPoints& points_;
  std::optional<Count> count_;
  std::vector<std::size_t> starts_{0};
  std::vector<std::pair<std::size_t, Table::Gap>> gaps_;  ///< Each with the point that follows it.
  bool counted_ = false;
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

/// Comments or blank lines may part sets too, or only annotate one. Comments do the first in a format of
/// sets, if the runs between them are of equal size.
void divide_at_gaps(const SetCollector& sets, const Table& table, const TextOptions& options,
                    ParsedPoints& points) {
  for (const Table::Gap kind : {Table::Gap::comment, Table::Gap::blank}) {
    const std::vector<std::size_t> starts = sets.runs_between(kind);
    const std::size_t runs = starts.size() - 1;
    const std::size_t size = starts[1];
    const bool equal = std::ranges::adjacent_find(starts, [&](std::size_t from, std::size_t to) {
                         return to - from != size;
                       }) == starts.end();
    const bool may_divide = options.has_sets && kind == Table::Gap::comment;
    if (runs == 1 || runs == points.lines.size() || !(equal || may_divide)) continue;
    std::string cause = fmt::format("{} part the points into {} runs",
                                    kind == Table::Gap::comment ? "comments" : "blank lines", runs);
    if (equal && may_divide) {
      points.sets = static_cast<std::int64_t>(runs);
      cause +=
          fmt::format(", so the file is read as {} sets of {} points; for one set, remove them", runs, size);
    } else {
      cause += equal ? fmt::format(" of {}, but all are read as one set; a lone # stands between sets", size)
                     : " of unequal size, so all are read as one set";
    }
    points.warnings.emplace_back(table.error(points.lines[size], cause).what());
    return;
  }
}

/// Reads the file again, for all its columns. `axes` are those of the coordinates.
PointTable table_in_text(const RawPoints& raw, std::span<const std::size_t> axes) {
  struct TableWithText {
    explicit TableWithText(const std::string& path)
        : text(decode_text(read_file(path), path)), table(text, path) {}
    std::string text;
    Table table;
  };
  const auto file = std::make_shared<TableWithText>(raw.name);
  PointTable table;
  for (const Column& column : file->table.columns()) {
    const std::size_t axis = std::ranges::find(axes, table.columns.size()) - axes.begin();
    PointTable::Column& added =
        table.columns.emplace_back(PointTable::Column{column.name, column.numeric ? "double" : ""});
    if (axis < axes.size()) added.role = PointTable::Column::role_of_axis(axis);
    if (raw.geographic && column.numeric && lower_case(column.name) == "z")
      added.role = PointTable::Column::Role::height;
    if (added.name.empty())
      added.name =
          axis < axes.size() ? std::string(1, "xyz"[axis]) : fmt::format("column_{}", table.columns.size());
  }
  // A row that counts the others is no point. It comes first on its line, which the points may share.
  std::vector<std::pair<std::int64_t, std::int64_t>> rows;
  file->table.read(axes, [&](const Table::Row& row) { rows.emplace_back(row.line, row.index); });
  std::vector<std::int64_t> indices(raw.lines.size());
  for (std::size_t point = indices.size(); point > 0 && !rows.empty(); rows.pop_back()) {
    if (rows.back().first == raw.lines[point - 1]) indices[--point] = rows.back().second;
  }
  table.add_cells = [file, indices = std::move(indices)](std::int64_t point,
                                                         std::vector<PointTable::Cell>& cells) {
    for (std::string& field : file->table.plain_fields(indices[point])) {
      const auto kind = field.empty() ? PointTable::Cell::Kind::absent : PointTable::Cell::Kind::value;
      cells.push_back({std::move(field), kind});
    }
  };
  return table;
}

}  // namespace

ParsedPoints parse_text_points(std::string bytes, const std::string& source, const TextOptions& options) {
  const std::string text = decode_text(std::move(bytes), source);
  return is_lammps_dump(text) ? parse_lammps_points(text, source, options.columns)
                              : parse_table_points(text, source, options);
}

ParsedPoints parse_table_points(std::string_view text, const std::string& source,
                                const TextOptions& options) {
  Table table(text, source);
  const ChosenColumns coordinates =
      coordinate_columns(table.columns(), options.columns, options.has_attributes, source);
  ParsedPoints points{1, static_cast<int>(coordinates.columns.size()), {}, {}, coordinates.geographic};
  SetCollector sets(table, points);
  table.read(coordinates.columns, [&](const Table::Row& row) { sets.add(row); });
  const std::vector<std::size_t>& starts = sets.finish();
  if (points.lines.empty()) throw InputError(fmt::format("{}: the file holds no points", source));
  points.warnings.insert(points.warnings.begin(), table.warnings().begin(), table.warnings().end());
  if (!coordinates.remark.empty()) points.warnings.push_back(coordinates.remark);
  divide_into_sets(starts, table, options, points);
  points.has_only_coordinates = table.columns().size() == coordinates.columns.size();
  points.read_table = [axes = coordinates.columns](const RawPoints& raw) { return table_in_text(raw, axes); };
  if (!sets.is_explicit()) divide_at_gaps(sets, table, options, points);
  return points;
}

}  // namespace bluecap
