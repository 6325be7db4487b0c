// bluecap's own files, and a plain array in anyone's.
#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <memory>

#include "geometry/masses.hpp"
#include "geometry/region.hpp"
#include "io/points/load.hpp"
#include "io/points/stored_domain.hpp"
#include "io/points/stored_load.hpp"
#include "io/points/table_output.hpp"

namespace bluecap {
namespace {

/// What a set on a mesh has for each point.
PointTable table_in_own_file(const RawPoints& raw) {
  const hdf5::Reader file(raw.name);
  PointTable table;
  if (file.has("radii")) table.left_out.emplace_back("the dots' radii");
  const auto attributes = std::make_shared<std::vector<PointAttribute>>();
  for (const PointAttribute& known : surface_attributes()) {
    if (!file.has("surface") || !file.has(known.dataset)) continue;
    attributes->emplace_back(known).values =
        file.read<double>(known.dataset, Range{0, raw.sets * raw.points}.times(std::ssize(known.columns)));
    for (const std::string& name : known.columns)
      table.columns.push_back({name, known.is_whole ? "int" : "double"});
  }
  table.add_cells = [attributes](std::int64_t point, std::vector<PointTable::Cell>& cells) {
    for (const PointAttribute& one : *attributes) {
      for (const double value : std::span(one.values).subspan(point * one.columns.size(), one.columns.size()))
        cells.push_back(cell_of(value));
    }
  };
  return table;
}

/// Another's file may have any arrays beside those of the points, and does not say how they belong together.
PointTable table_in_other_file(const RawPoints& raw, std::string_view coordinates) {
  PointTable table{.is_simulation = coordinates == "/Coordinates"};
  for (const std::string& name : hdf5::Reader(raw.name).arrays()) {
    if (!fmt::format("/{}", name).ends_with(coordinates))
      table.left_out.push_back(fmt::format("'{}'", excerpt(name)));
  }
  return table;
}

/// Returns the masses that --mass gave, for all the points or for the type that `dataset` names.
std::vector<double> stored_masses(const std::string& name, const std::string& dataset) {
  const hdf5::Reader file(name);
  std::vector<double> masses = parse_masses(to_text(lookup(file.attributes("/"), "mass")));
  const std::optional<int> type = type_named(dataset);
  if (masses.empty() || dataset.empty()) return masses;
  if (!type || *type > 1 || !file.has("Header")) return {};
  return {file.numbers("/Header", "MassTable").at(*type) *
          file.numbers("/Header", "NumPart_Total").at(*type)};
}

std::optional<SphKernel> stored_kernel(const std::string& name) {
  const std::string text = to_text(lookup(hdf5::Reader(name).attributes("/"), "sph"));
  try {
    return text.empty() ? std::nullopt : std::optional(SphKernel::parse(text));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: the attribute 'sph': {}", name, error.what()));
  }
}

void open_hdf5(const PointFileOptions& options, RawPoints& raw) {
  const bool by_bluecap = is_own_file(raw.name);
  if (by_bluecap) raw.read_domain = [name = raw.name] { return read_stored_domain(name); };
  if (by_bluecap) raw.masses = stored_masses(raw.name, options.dataset);
  if (by_bluecap) raw.sph = stored_kernel(raw.name);
  if (open_snapshot(options, raw)) {
    // Those of our own loads are the same for every set, and a new load has them again.
    if (!by_bluecap)
      raw.read_table = [](const RawPoints& own) { return table_in_other_file(own, "/Coordinates"); };
    return;
  }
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
  raw.read_table = [own, dataset](const RawPoints& same) {
    return own ? table_in_own_file(same) : table_in_other_file(same, dataset);
  };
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
    if (const auto* const gas = std::get_if<std::int64_t>(&lookup(stated, "gas")))
      raw.classes = Classes::of_load(*gas, raw.points);
    if (dataset == "/points" && file.has("class")) read_classes(file, "/class", raw);
  }
  if (const auto* const cutoff = std::get_if<double>(&lookup(made, "cutoff")); own && cutoff != nullptr)
    raw.cutoff = *cutoff;
}

void write_hdf5(const PointOutput& output) {
  hdf5::Writer file(output.team, output.path);
  put_points(file, output.ensemble);
  file.set_attributes("/", {{"mass", masses_as_value(output.ensemble.shape.masses)}});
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
