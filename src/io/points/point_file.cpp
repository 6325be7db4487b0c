#include "io/points/point_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "geometry/region.hpp"
#include "io/hdf5/reader.hpp"
#include "io/output_file.hpp"
#include "io/points/npy.hpp"
#include "io/points/parsers.hpp"

namespace bluecap {
namespace {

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

void open_hdf5(RawPoints& raw) {
  const hdf5::Reader file(raw.name);
  if (!file.has("points")) throw InputError(fmt::format("{}: it has no dataset /points", raw.name));
  raw.set_shape(file.extents("/points"));
  raw.read = [name = raw.name, dim = raw.dim](Range points) {
    return hdf5::Reader(name).read<double>("/points", points.times(dim));
  };
  raw.space = stated_space(file.attributes("/points"), raw.dim);
  if (const std::string region = to_text(lookup(file.attributes("/points"), "region")); !region.empty())
    raw.region = parse_region(region);
  const Record made = file.attributes("/");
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

void open_whole(const std::string& extension, RawPoints& raw) {
  std::string bytes = read_file(raw.name);
  ParsedPoints parsed = extension == ".rps" ? parse_rps_points(bytes, raw.name)
                        : extension == ".eps"
                            ? parse_eps_points(std::move(bytes), raw.name)
                            : parse_text_points(std::move(bytes), raw.name, extension == ".dat");
  raw.set_shape({parsed.sets, std::ssize(parsed.coordinates) / parsed.dim / parsed.sets, parsed.dim});
  raw.lines = std::move(parsed.lines);
  raw.read = [all = std::move(parsed.coordinates), dim = raw.dim](Range points) {
    return std::vector(all.begin() + points.first * dim, all.begin() + points.last * dim);
  };
}

}  // namespace

RawPoints open_point_file(const Path& path) {
  read_file(path, 0, 0);  // a missing file is named as such, whatever its extension
  check_extension(path, point_extensions);
  RawPoints raw{path.string()};
  const std::string extension = extension_of(path);
  if (extension == ".h5") {
    open_hdf5(raw);
  } else if (extension == ".npy") {
    open_npy(raw);
  } else {
    open_whole(extension, raw);
  }
  return raw;
}

}  // namespace bluecap
