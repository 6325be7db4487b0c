// bluecap's own files, and a plain array in anyone's.
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "geometry/region.hpp"
#include "io/hdf5/reader.hpp"
#include "io/points/load.hpp"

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

void open_hdf5(const PointFileOptions& options, RawPoints& raw) {
  if (open_snapshot(options, raw)) return;
  const std::string& wanted = options.dataset;
  const hdf5::Reader file(raw.name);
  const Record made = file.attributes("/");
  const bool by_bluecap = lookup(made, "format") == Value("bluecap");
  const bool own = by_bluecap && wanted.empty();
  if (own && !file.has("points")) throw InputError(fmt::format("{}: it has no dataset /points", raw.name));
  const std::string dataset =
      fmt::format("/{}", own ? "points" : choose_array(file.arrays(), wanted, raw.name));
  raw.set_shape(file.extents(dataset));
  raw.read = [name = raw.name, dataset, dim = raw.dim](Range points) {
    return hdf5::Reader(name).read<double>(dataset, points.times(dim));
  };
  raw.space = stated_space(file.attributes(dataset), raw.dim);
  try {
    if (const std::string region = to_text(lookup(file.attributes(dataset), "region")); !region.empty())
      raw.region = parse_region(region);
  } catch (const InputError& error) {
    // In another's file the word may mean anything, such as a country.
    if (by_bluecap) throw InputError(fmt::format("{}: {}", raw.name, error.what()));
    raw.warnings.push_back(fmt::format("{}: the attribute 'region' is not used: {}", raw.name, error.what()));
  }
  if (const Record stated = file.attributes(dataset); by_bluecap) {
    raw.geographic = raw.dim == 2 && lookup(stated, "degrees") == Value(true);
    raw.reference = {raw.geographic, to_text(lookup(stated, "crs"))};
    if (const auto* const gas = std::get_if<std::int64_t>(&lookup(stated, "gas"))) raw.gas = *gas;
  }
  if (const auto* const cutoff = std::get_if<double>(&lookup(made, "cutoff")); own && cutoff != nullptr)
    raw.cutoff = *cutoff;
  raw.follows_density =
      by_bluecap && std::ranges::any_of(std::array{"density", "density-image", "image", "face-weights"},
                                        [&](const char* key) { return lookup(made, key) != Value(); });
}

void write_hdf5(const PointOutput& output) {
  hdf5::Writer file(output.team, output.path);
  put_points(file, output.ensemble);
  output.annotate(file);
  file.commit();
}

}  // namespace

extern const PointFormat h5_format{.extension = ".h5",
                                   .open = open_hdf5,
                                   .write = write_hdf5,
                                   .holds_sets = true,
                                   .is_read_in_parts = true,
                                   .implies_domain = true,
                                   .takes_dataset = true};
extern const PointFormat hdf5_format{.extension = ".hdf5",
                                     .open = open_hdf5,
                                     .write = write_snapshot,
                                     .check = Load::check,
                                     .is_read_in_parts = true,
                                     .implies_domain = true,
                                     .holds_smoothing_lengths = true,
                                     .takes_dataset = true};

}  // namespace bluecap
