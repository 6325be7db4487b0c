#include "io/points/formats.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <memory>

#include "base/setting.hpp"
#include "io/input_file.hpp"
#include "io/meshes/ply.hpp"
#include "io/output_file.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"
#include "io/text/fields.hpp"

namespace bluecap {

extern const PointFormat h5_format, txt_format, dat_format, csv_format, tsv_format, npy_format, ply_format,
    rps_format, eps_format, hdf5_format, npz_format, xyz_format, extxyz_format, dump_format, lammpstrj_format,
    obj_format, geojson_format, gadget_format;

namespace {

constexpr std::array table{&h5_format,  &txt_format,     &dat_format,    &csv_format,  &tsv_format,
                           &npy_format, &ply_format,     &rps_format,    &eps_format,  &hdf5_format,
                           &npz_format, &xyz_format,     &extxyz_format, &dump_format, &lammpstrj_format,
                           &obj_format, &geojson_format, &gadget_format};

std::vector<std::string_view> extensions_for(Access access) {
  std::vector<std::string_view> extensions;
  for (const PointFormat* format : table) {
    if (access == Access::read || format->write != nullptr) extensions.push_back(format->extension);
  }
  return extensions;
}

struct TableWithText {
  explicit TableWithText(const std::string& path)
      : text(decode_text(read_file(path), path)), table(text, path) {}

  std::string text;
  Table table;
};

}  // namespace

std::span<const std::string_view> point_extensions(Access access) {
  static const std::array lists{extensions_for(Access::read), extensions_for(Access::write)};
  return lists[access == Access::read ? 0 : 1];
}

const PointFormat& point_format(const Path& path, Access access) {
  check_extension(path, point_extensions(access));
  return **std::ranges::find(table, extension_of(path), &PointFormat::extension);
}

RawPoints open_point_file(const Path& path, const PointFileOptions& options) {
  read_file(path, 0, 0);  // a missing file is named as such, whatever its extension
  const PointFormat& format = point_format(path, Access::read);
  RawPoints raw{path.string()};
  format.open(options, raw);
  if (!format.is_read_in_parts) {  // the file, its lines and its numbers
    raw.held_bytes = 2 * static_cast<double>(std::filesystem::file_size(path)) +
                     (40 + 16.0 * raw.dim) * static_cast<double>(raw.sets * raw.points);
  }
  for (const auto& [name, is_ignored] :
       {std::pair("dataset", !options.dataset.empty() && !format.takes_dataset),
        std::pair("columns", !options.columns.empty() && !format.takes_columns)}) {
    if (is_ignored)
      raw.warnings.push_back(
          fmt::format("{}: {} has no effect on a {} file", raw.name, setting(name), format.extension));
  }
  return raw;
}

std::optional<SourceRows> open_source_rows(const RawPoints& raw, const PointFileOptions& options) {
  if (!Path(raw.name).has_extension()) return {};
  const auto open = point_format(raw.name, Access::read).open_rows;
  return open != nullptr ? open(options, raw) : std::nullopt;
}

std::string choose_array(const std::vector<std::string>& names, std::string_view wanted,
                         const std::string& source) {
  if (wanted.starts_with('/')) wanted.remove_prefix(1);
  if (const auto found = std::ranges::find(names, wanted.empty() ? "points" : wanted); found != names.end())
    return *found;
  if (wanted.empty() && names.size() == 1) return names.front();
  if (names.empty())
    throw InputError(
        fmt::format("{}: it has no dataset /points, nor any other plain array of numbers", source));
  constexpr std::size_t most = 20;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) shown.push_back(excerpt(names[i]));
  throw InputError(fmt::format("{}: it has no dataset '{}'. With {}, choose one of {}{}", source,
                               wanted.empty() ? "points" : excerpt(wanted), setting("dataset"),
                               fmt::join(shown, ", "), names.size() > most ? " and more" : ""));
}

void write_rows(const PointOutput& output, const RowLayout& layout) {
  const Ensemble& ensemble = output.ensemble;
  const int dim = ensemble.shape.space.dim;
  const std::int64_t count = std::ssize(ensemble.coordinates) / dim;
  const std::int64_t first = output.team.exclusive_scan(count);
  const auto attributes =
      std::span(ensemble.attributes).first(layout.with_attributes ? ensemble.attributes.size() : 0);
  const auto encode = [&](Range block, std::string& text) {
    const auto add = [&](double number, bool separated) {
      if (separated) text += layout.separator;
      fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), number);
    };
    for (auto i = block.first; i < block.last; ++i) {
      if (first + i > 0 && (first + i) % ensemble.shape.points == 0) text += "#\n";
      for (int axis = 0; axis < dim; ++axis) add(ensemble.coordinates[i * dim + axis], axis > 0);
      text += layout.after_point;
      for (const PointAttribute& attribute : attributes) {
        const std::size_t width = attribute.columns.size();
        for (const double value : std::span(attribute.values).subspan(i * width, width)) add(value, true);
      }
      text += '\n';
    }
  };
  write_in_turn(output.team, output.path, {{layout.header, count, encode, std::string(layout.footer)}});
}

void write_numbers(const PointOutput& output, std::string_view header, void (*encode)(double, std::string&)) {
  const std::vector<double>& numbers = output.ensemble.coordinates;
  const auto encode_block = [&](Range block, std::string& bytes) {
    for (auto i = block.first; i < block.last; ++i) encode(numbers[i], bytes);
  };
  write_in_turn(output.team, output.path, {{std::string(header), std::ssize(numbers), encode_block}});
}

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
