// XYZ has two meanings. In chemistry it is frames, each of a count, a comment and a row for each atom. From a
// scanner it is a plain table.
#include <fmt/format.h>

#include <algorithm>

#include "base/setting.hpp"
#include "io/points/extended_xyz.hpp"
#include "io/points/formats.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

/// Of the first frame, from which the separator and the columns are decided.
constexpr std::int64_t sampled_atoms = 200;

/// Words may follow the count, but no other number.
std::optional<std::int64_t> frame_count(std::string_view line) {
  line = unquote(before_comment(line));
  const std::size_t end = std::min(line.find_first_of(" \t,;"), line.size());
  if (line.find_first_of("0123456789", end) != std::string_view::npos) return {};
  return parse_atom_count(unquote(line.substr(0, end)));
}

/// The rows of a plain frame: a label, then the coordinates, then anything.
class AtomRows {
 public:
  /// `lines` is at the first of them.
  AtomRows(LineCursor lines, std::int64_t atoms) {
    std::vector<Line> sample;
    while (std::ssize(sample) < std::min(atoms, sampled_atoms)) {
      const Line line = lines.take_filled();
      if (line.text.empty() || frame_count(line.text)) break;
      sample.push_back(line);
    }
    dialect_ = Dialect::of(sample);
    for (const Line& line : sample) dialect_.split(line.text, 0, rows_.emplace_back());
  }

  const Dialect& dialect() const { return dialect_; }
  std::size_t width() const { return rows_.empty() ? 0 : rows_.front().size(); }

  bool start_with_header() const { return !rows_.empty() && std::ranges::none_of(rows_.front(), is_number); }

  /// A label is a word, perhaps after an index; or a whole number beside three coordinates that are not.
  std::vector<std::size_t> coordinates() const {
    std::size_t first = 0;
    while (first < width() && !is_numeric(first)) ++first;
    if (first == 0 && width() > 3 && is_integral(0) && !(is_integral(1) && is_integral(2) && is_integral(3)))
      first = is_numeric(1) ? 1 : 2;
    std::vector<std::size_t> found;
    for (std::size_t i = first; i < width() && found.size() < 3; ++i) found.push_back(i);
    return found;
  }

  /// Whether numbers other than the coordinates could be taken for them.
  bool is_ambiguous() const { return width() > 3 && is_numeric(0); }

 private:
  /// Half the rows suffice, so that a damaged one is refused with its line.
  bool is_numeric(std::size_t column) const {
    const auto has_number = [&](const Fields& row) { return column < row.size() && is_number(row[column]); };
    return 2 * std::ranges::count_if(rows_, has_number) >= std::ssize(rows_);
  }

  bool is_integral(std::size_t column) const {
    return std::ranges::all_of(rows_, [&](const Fields& row) {
      return column < row.size() && row[column].find_first_not_of("-0123456789") == std::string_view::npos;
    });
  }

  Dialect dialect_;
  std::vector<Fields> rows_;
};

/// A table may start with a count too, but then its rows follow at once, or below both a title and a header.
bool has_frames(LineCursor lines) {
  const auto atoms = frame_count(lines.take_filled().text);
  if (!atoms) return false;
  const Line comment = lines.take();
  const AtomRows rows(lines, *atoms);
  if (rows.width() < 2 || rows.start_with_header()) return false;
  Fields fields;
  rows.dialect().split(comment.text, 0, fields);
  if (fields.size() != rows.width() || is_comment(comment.text)) return true;
  for (std::int64_t atom = 0; atom < *atoms; ++atom) {
    const Line line = lines.take_filled();
    if (line.text.empty() || frame_count(line.text)) return false;
  }
  return true;
}

AtomColumns xyz_columns(const XyzComment& comment, const AtomRows& rows, std::string_view chosen,
                        const std::string& source) {
  Fields names(comment.names.begin(), comment.names.end());
  AtomColumns columns{.width = names.size()};
  if (names.empty()) {
    columns.coordinates = rows.coordinates();
    names.resize(rows.width());
    for (std::size_t axis = 0; axis < columns.coordinates.size(); ++axis)
      names[columns.coordinates[axis]] = std::string_view("xyz").substr(axis, 1);
  } else {
    for (const std::string_view axis : {"x", "y", "z"}) {
      if (const auto found = std::ranges::find(names, axis); found != names.end())
        columns.coordinates.push_back(found - names.begin());
    }
  }
  if (!chosen.empty()) columns.coordinates = chosen_columns(names, names.size(), chosen, source);
  return columns;
}

ParsedPoints parse_frames(LineCursor lines, const std::string& source, std::string_view chosen) {
  Trajectory trajectory(source, !chosen.empty());
  std::optional<AtomRows> rows;
  AtomFrame frame;
  std::vector<std::string> names;
  for (Line line = lines.take_filled(); !line.text.empty(); line = lines.take_filled()) {
    const auto atoms = frame_count(line.text);
    if (!atoms) {
      throw at_line(
          source, line.number,
          fmt::format("the frame from line {} has all its {} atoms, so a count should follow, and not '{}'",
                      frame.line, frame.atoms, excerpt(line.text)));
    }
    XyzComment comment = XyzComment::parse(lines.take(), source);
    if (!rows) rows.emplace(lines, *atoms);
    if (frame.line == 0 || comment.names != names)
      frame.columns = xyz_columns(comment, *rows, chosen, source);
    if (frame.columns.coordinates.empty()) {
      throw at_line(
          source, line.number,
          fmt::format("this frame has no positions; choose its columns with {}", setting("columns")));
    }
    if (frame.line == 0 && chosen.empty() && comment.names.empty() && rows->is_ambiguous()) {
      trajectory.warn(line.number,
                      fmt::format("the coordinates are taken to start in column {}. To choose others, use {}",
                                  frame.columns.coordinates.front() + 1, setting("columns")));
    }
    names = std::move(comment.names);
    frame.line = line.number;
    frame.atoms = *atoms;
    frame.box = comment.box;
    trajectory.add(frame, rows->dialect(), lines);
  }
  return std::move(trajectory).finish();
}

void open_xyz(const PointFileOptions& options, RawPoints& raw) {
  hold(parse_xyz_points(read_file(raw.name), raw.name, options.columns), raw);
}

}  // namespace

ParsedPoints parse_xyz_points(std::string bytes, const std::string& source, const std::string& columns) {
  const std::string text = decode_text(std::move(bytes), source);
  if (is_lammps_dump(text)) return parse_lammps_points(text, source, columns);
  if (has_frames(LineCursor(text))) return parse_frames(LineCursor(text), source, columns);
  ParsedPoints points = parse_table_points(text, source, {.columns = columns, .has_attributes = true});
  if (columns.empty()) drop_zero_depth(points);
  return points;
}

extern const PointFormat xyz_format{
    .extension = ".xyz", .open = open_xyz, .open_rows = rows_of_table, .takes_columns = true};
extern const PointFormat extxyz_format{.extension = ".extxyz", .open = open_xyz, .takes_columns = true};

}  // namespace bluecap
