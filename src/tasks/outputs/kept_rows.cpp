#include "tasks/outputs/kept_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/stream.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

using Indices = std::vector<std::size_t>;

/// A column with no name is called after its axis, or its number.
std::string heading_of(const SourceRows& source, std::size_t column) {
  const auto& [name, type, axis] = source.columns[column];
  if (!name.empty()) return name;
  return axis >= 0 ? std::string(1, "xyz"[axis]) : fmt::format("column_{}", column + 1);
}

void write_kept_table(const Team& team, const Path& output, char separator, const SourceRows& source,
                      std::span<const std::int64_t> rows) {
  const auto line_of = [&](const std::vector<std::string>& fields) {
    std::string line;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (i > 0) line += separator;
      line += parse_plain_number(fields[i]) ? fields[i] : csv_field(fields[i]);
    }
    return line + '\n';
  };
  std::vector<std::string> headings(source.columns.size());
  for (std::size_t i = 0; i < headings.size(); ++i) headings[i] = heading_of(source, i);
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i) text += line_of(source.fields_of(rows[i]));
  };
  write_in_turn(team, output, {{line_of(headings), std::ssize(rows), encode}});
}

void write_kept_ply(const Team& team, const Path& output, const SourceRows& source, int dim,
                    std::span<const std::int64_t> rows, Observer& observer) {
  std::string header =
      fmt::format("ply\nformat ascii 1.0\nelement vertex {}\n", team.total(std::ssize(rows)));
  Indices written;
  bool has_z = dim == 3;
  for (std::size_t i = 0; i < source.columns.size(); ++i) {
    const SourceRows::Column& column = source.columns[i];
    std::string name = column.axis >= 0 ? std::string(1, "xyz"[column.axis]) : heading_of(source, i);
    std::ranges::replace_if(
        name, [](unsigned char c) { return c <= ' '; }, '_');
    if (column.ply_type.empty()) {
      observer.warn(fmt::format("{}: PLY holds only numbers, so the column '{}' is left out; write .csv",
                                output.string(), name));
      continue;
    }
    has_z = has_z || name == "z";
    header += fmt::format("property {} {}\n", column.ply_type, name);
    written.push_back(i);
  }
  header += has_z ? "end_header\n" : "property double z\nend_header\n";  // viewers need one
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i) {
      const std::vector<std::string> fields = source.fields_of(rows[i]);
      for (const std::size_t column : written) {
        if (column != written.front()) text += ' ';
        text += parse_plain_number(fields[column]) ? fields[column] : "nan";
      }
      text += has_z ? "\n" : " 0\n";
    }
  };
  write_in_turn(team, output, {{header, std::ssize(rows), encode}});
}

}  // namespace

bool write_kept_rows(const Team& team, const Path& output, const RawPoints& source,
                     const PointFileOptions& options, std::span<const std::int64_t> rows,
                     Observer& observer) {
  const std::string extension = extension_of(output);
  if (extension != ".csv" && extension != ".tsv" && extension != ".ply") return false;
  std::optional<SourceRows> all;
  team.together([&] { all = open_source_rows(source, options); });
  if (!all) return false;
  if (extension == ".ply") {
    write_kept_ply(team, output, *all, source.dim, rows, observer);
  } else {
    write_kept_table(team, output, extension == ".csv" ? ',' : '\t', *all, rows);
  }
  return true;
}

}  // namespace bluecap
