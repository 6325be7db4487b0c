#include "io/points/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "base/setting.hpp"
#include "io/output_file.hpp"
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

}  // namespace bluecap
