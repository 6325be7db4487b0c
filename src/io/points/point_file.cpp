#include "io/points/point_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "base/one_of.hpp"
#include "base/setting.hpp"
#include "geometry/region.hpp"
#include "io/hdf5/reader.hpp"
#include "io/output_file.hpp"
#include "io/points/npy.hpp"
#include "io/points/npz.hpp"
#include "io/points/parsers.hpp"

namespace bluecap {
namespace {

/// The one that was asked for, the one named "points", or the only one.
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

std::optional<Space> stated_space(const Record& attributes, int dim) {
  const auto* const domain = std::ranges::find(domain_names, to_text(lookup(attributes, "domain")));
  if (domain == domain_names.end()) return {};
  Space space{static_cast<Domain>(domain - domain_names.begin()), dim};
  for (int axis = 0; axis < 3; ++axis) {
    const auto* const side = std::get_if<double>(&lookup(attributes, fmt::format("extent_{}", "xyz"[axis])));
    if (side != nullptr && *side > 0 && *side <= 1) space.extent[axis] = *side;
  }
  return space;
}

void open_hdf5(const std::string& wanted, RawPoints& raw) {
  const hdf5::Reader file(raw.name);
  const Record made = file.attributes("/");
  const bool own = wanted.empty() && lookup(made, "format") == Value("bluecap");
  if (own && !file.has("points")) throw InputError(fmt::format("{}: it has no dataset /points", raw.name));
  const std::string dataset = "/" + (own ? "points" : choose_array(file.arrays(), wanted, raw.name));
  raw.set_shape(file.extents(dataset));
  raw.read = [name = raw.name, dataset, dim = raw.dim](Range points) {
    return hdf5::Reader(name).read<double>(dataset, points.times(dim));
  };
  raw.space = stated_space(file.attributes(dataset), raw.dim);
  if (const std::string region = to_text(lookup(file.attributes(dataset), "region")); !region.empty())
    raw.region = parse_region(region);
  if (const auto* const cutoff = std::get_if<double>(&lookup(made, "cutoff")); own && cutoff != nullptr)
    raw.cutoff = *cutoff;
  raw.follows_density = std::ranges::any_of(std::array{"density", "density-image", "image"},
                                            [&](const char* key) { return lookup(made, key) != Value(); });
}

void open_npy(RawPoints& raw) {
  const auto header = NpyHeader::parse(read_file(raw.name, 0, NpyHeader::longest),
                                       std::filesystem::file_size(raw.name), raw.name);
  raw.set_shape(header.extents);
  raw.read = [header, name = raw.name, dim = raw.dim, kept = std::string()](Range points) mutable {
    const Range elements = points.times(dim);
    const Range bytes = header.bytes_for(elements);
    if (!header.fortran) return header.decode(elements, read_file(name, bytes.first, bytes.size()));
    if (kept.empty()) kept = read_file(name, bytes.first, bytes.size());  // every read needs the same
    return header.decode(elements, kept);
  };
}

void open_npz(const std::string& wanted, RawPoints& raw) {
  std::string bytes = read_npz_array(raw.name, choose_array(npz_arrays(raw.name), wanted, raw.name));
  const auto header = NpyHeader::parse(bytes, bytes.size(), raw.name);
  raw.set_shape(header.extents);
  raw.read = [header, bytes = std::move(bytes), dim = raw.dim](Range points) {
    return header.decode(points.times(dim),
                         std::string_view(bytes).substr(header.bytes_for(points.times(dim)).first));
  };
}

ParsedPoints parse(const std::string& extension, const std::string& name, const std::string& columns) {
  std::string bytes = read_file(name);
  if (extension == ".rps") return parse_rps_points(bytes, name);
  if (extension == ".eps") return parse_eps_points(std::move(bytes), name);
  if (extension == ".ply") return parse_ply_points(bytes, name);
  if (extension == ".obj") return parse_obj_points(std::move(bytes), name);
  ParsedPoints points =
      parse_text_points(std::move(bytes), name, {columns, extension == ".dat", extension == ".xyz"});
  if (extension == ".xyz" && columns.empty()) drop_zero_depth(points);
  return points;
}

void hold(ParsedPoints parsed, RawPoints& raw) {
  raw.set_shape({parsed.sets, std::ssize(parsed.coordinates) / parsed.dim / parsed.sets, parsed.dim});
  raw.lines = std::move(parsed.lines);
  raw.geographic = parsed.geographic;
  raw.warnings = std::move(parsed.warnings);
  raw.read = [all = std::move(parsed.coordinates), dim = raw.dim](Range points) {
    return std::vector(all.begin() + points.first * dim, all.begin() + points.last * dim);
  };
}

}  // namespace

RawPoints open_point_file(const Path& path, const PointFileOptions& options) {
  read_file(path, 0, 0);  // a missing file is named as such, whatever its extension
  std::vector<std::string_view> readable{".hdf5", ".npz", ".xyz", ".obj"};
  readable.insert(readable.begin(), point_extensions.begin(), point_extensions.end());
  check_extension(path, readable);
  RawPoints raw{path.string()};
  const std::string extension = extension_of(path);
  if (is_one_of(extension, {".h5", ".hdf5"})) {
    open_hdf5(options.dataset, raw);
  } else if (extension == ".npy") {
    open_npy(raw);
  } else if (extension == ".npz") {
    open_npz(options.dataset, raw);
  } else {
    hold(parse(extension, raw.name, options.columns), raw);
  }
  if (!options.dataset.empty() && !is_one_of(extension, {".h5", ".hdf5", ".npz"}))
    raw.warnings.push_back(
        fmt::format("{}: {} has no effect on a {} file", raw.name, setting("dataset"), extension));
  if (!options.columns.empty() && !is_one_of(extension, {".txt", ".dat", ".csv", ".tsv", ".xyz"}))
    raw.warnings.push_back(
        fmt::format("{}: {} has no effect on a {} file", raw.name, setting("columns"), extension));
  return raw;
}

}  // namespace bluecap
