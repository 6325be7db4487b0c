// The HDF5 layout of GADGET and SWIFT.
#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/assert.hpp"
#include "io/points/load.hpp"
#include "io/points/stored_domain.hpp"

namespace bluecap {
namespace {

std::string coordinates_name(int type) { return fmt::format("/PartType{}/Coordinates", type); }

void put_header(hdf5::Writer& file, const Load& load, const Shape& shape) {
  const std::string header = "/Header";
  std::vector<std::int32_t> counts(load.counts.begin(), load.counts.end());
  std::vector<double> masses(particle_types);
  for (int type = 0; type < particle_types; ++type) masses[type] = counts[type] > 0 ? load.mass : 0;
  file.create_group(header);
  file.set_list(header, "NumPart_ThisFile", counts);
  file.set_list(header, "NumPart_Total", counts);
  file.set_list(header, "NumPart_Total_HighWord", std::vector<std::int32_t>(particle_types));
  file.set_list(header, "MassTable", masses);
  // monofonIC overruns its buffer on three sides, so a cube has one.
  if (std::ranges::min(load.sides) < std::ranges::max(load.sides))
    file.set_list(header, "BoxSize", std::vector(load.sides.begin(), load.sides.end()));
  file.set_attributes(
      header, {{"BoxSize", load.sides[0]},
               {"Time", 0.0},
               {"Redshift", 0.0},
               {"NumFilesPerSnapshot", std::int64_t{1}},
               {"Flag_Entropy_ICs", std::int64_t{0}},
               {"Dimension", std::int64_t{shape.space.dim}},
               {"Periodic", std::int64_t{std::ranges::count(load.wrapping, true) / shape.space.dim}}});
  // These two are bluecap's own.
  file.set_list(header, "Origin", std::vector(load.origin.begin(), load.origin.end()));
  file.set_list(header, "PeriodicAxes",
                std::vector<std::int32_t>(load.wrapping.begin(), load.wrapping.end()));
}

void put_type(hdf5::Writer& file, const Load& load, int type, std::span<const double> smoothing_lengths) {
  const std::string group = fmt::format("/PartType{}/", type);
  const std::int64_t count = load.counts[type];
  const Range own = load.own_of(type);
  std::vector<double> vectors(3 * own.size());
  file.put(group + "Velocities", {count, 3}, vectors);
  for (std::int64_t i = 0; i < std::ssize(vectors); ++i)
    vectors[i] = load.coordinate<double>(own.first + i / 3, static_cast<int>(i % 3));
  file.put(group + "Coordinates", {count, 3}, vectors);
  file.put(group + "Masses", {count}, std::vector(own.size(), load.mass));
  std::vector<std::int64_t> ids(own.size());
  std::iota(ids.begin(), ids.end(), own.first + 1);
  file.put(group + "ParticleIDs", {count}, ids);
  if (type != 0) return;
  BLUECAP_ASSERT(std::ssize(smoothing_lengths) >= own.size());
  file.put(group + "InternalEnergy", {count}, std::vector(own.size(), internal_energy));
  file.put(group + "SmoothingLength", {count},
           std::vector(smoothing_lengths.begin(), smoothing_lengths.begin() + own.size()));
}

}  // namespace

bool open_snapshot(const PointFileOptions& options, RawPoints& raw) {
  const hdf5::Reader file(raw.name);
  if (!file.has("Header") || (options.dataset.empty() ? file.has("points") : !type_named(options.dataset)))
    return false;
  StoredLoad load;
  for (int type = 0; type < particle_types; ++type) {
    if (file.has(fmt::format("PartType{}", type)) && file.has(coordinates_name(type)))
      load.counts[type] = file.count_rows(coordinates_name(type), 3);
  }
  if (std::ranges::max(load.counts) == 0) return false;
  const auto number = [&](const std::string& name, double otherwise) {
    const std::vector<double> numbers = file.numbers("/Header", name);
    return numbers.empty() ? otherwise : numbers.front();
  };
  load.files = std::llround(number("NumFilesPerSnapshot", 1));
  load.sides = file.numbers("/Header", "BoxSize");
  load.origin = file.numbers("/Header", "Origin");
  if (number("Periodic", 1) == 0) {
    const std::vector<double> flags = file.numbers("/Header", "PeriodicAxes");
    for (std::size_t axis = 0; axis < 3; ++axis)
      load.wrapping[axis] = axis < flags.size() && flags[axis] != 0;
  }
  if (const double dim = number("Dimension", 0); dim == 1 || dim == 2 || dim == 3)
    load.dim = static_cast<int>(dim);
  load.read = [name = raw.name](int type, Range particles) {
    return hdf5::Reader(name).read<double>(coordinates_name(type), particles.times(3));
  };
  hold(std::move(load), options.dataset, raw);
  return true;
}

void write_snapshot(const PointOutput& output) {
  const Load load(output);
  hdf5::Writer file(output.team, output.path);
  put_header(file, load, output.ensemble.shape);
  for (const int type : {0, 1}) {
    if (load.counts[type] > 0) put_type(file, load, type, output.ensemble.smoothing_lengths);
  }
  put_model(file, output.ensemble.shape);
  put_density(file, output.ensemble.shape.density);
  file.commit();
}

}  // namespace bluecap
