// bluecap's own files, and a plain array in anyone's.
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "geometry/region.hpp"
#include "io/points/load.hpp"
#include "io/points/stored_domain.hpp"

namespace bluecap {
namespace {

void open_hdf5(const PointFileOptions& options, RawPoints& raw) {
  const bool by_bluecap = is_own_file(raw.name);
  if (by_bluecap) raw.read_domain = [name = raw.name] { return read_stored_domain(name); };
  if (open_snapshot(options, raw)) return;
  const std::string& wanted = options.dataset;
  const hdf5::Reader file(raw.name);
  const Record made = file.attributes("/");
  const bool own = by_bluecap && wanted.empty();
  if (own && !file.has("points")) throw InputError(fmt::format("{}: it has no dataset /points", raw.name));
  const std::string dataset =
      fmt::format("/{}", own ? "points" : choose_array(file.arrays(), wanted, raw.name));
  raw.set_shape(file.extents(dataset));
  raw.read = [name = raw.name, dataset, dim = raw.dim](Range points) {
    return hdf5::Reader(name).read<double>(dataset, points.times(dim));
  };
  if (dataset != "/points") raw.read_domain = {};
  try {
    raw.space = stated_space(file.attributes(dataset), raw.dim);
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
