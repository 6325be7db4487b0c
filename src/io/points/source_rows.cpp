#include "io/points/source_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "io/input_file.hpp"
#include "io/meshes/ply.hpp"
#include "io/points/formats.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"

namespace bluecap {
namespace {

struct TableWithText {
  explicit TableWithText(const std::string& path)
      : text(decode_text(read_file(path), path)), table(text, path) {}

  std::string text;
  Table table;
};

}  // namespace

std::optional<SourceRows> rows_of_table(const PointFileOptions& options, const RawPoints& raw) try {
  const auto file = std::make_shared<TableWithText>(raw.name);
  const std::vector<Column>& columns = file->table.columns();
  const std::vector<std::size_t> axes = coordinate_columns(columns, options.columns, true, raw.name).columns;
  std::vector<std::int64_t> lines;
  std::vector<std::int64_t> indices;
  file->table.read(axes, [&](const Table::Row& row) {
    if (!std::ranges::binary_search(raw.lines, row.line)) return;
    lines.push_back(row.line);
    indices.push_back(row.index);
  });
  if (lines != raw.lines) return {};

  SourceRows rows;
  for (const Column& column : columns) rows.columns.push_back({column.name, column.numeric ? "double" : ""});
  for (int axis = 0; axis < std::ssize(axes); ++axis) rows.columns[axes[axis]].axis = axis;
  rows.fields_of = [file, indices = std::move(indices)](std::int64_t point) {
    return file->table.plain_fields(indices[point]);
  };
  return rows;
} catch (const InputError&) {
  return {};  // its points have been read, so it is a simulation's frame and no plain table
}

std::optional<SourceRows> rows_of_ply(const PointFileOptions& /*options*/, const RawPoints& raw) {
  const auto vertices =
      std::make_shared<PlyVertices>(parse_ply_vertices(read_file(raw.name), raw.name, true));
  SourceRows rows;
  for (const auto& [name, type] : vertices->properties) {
    const std::size_t axis = name.size() == 1 ? std::string_view("xyz").find(name) : std::string_view::npos;
    rows.columns.push_back({name, type, axis != std::string_view::npos ? static_cast<int>(axis) : -1});
  }
  rows.fields_of = [vertices](std::int64_t point) {
    std::vector<std::string> fields;
    const std::size_t width = vertices->properties.size();
    for (const double value : std::span(vertices->values).subspan(point * width, width))
      fields.push_back(fmt::format("{}", value));
    return fields;
  };
  return rows;
}

}  // namespace bluecap
