#include "tasks/outputs/analysis_files.hpp"

#include "io/images/write_png.hpp"
#include "io/points/point_writer.hpp"
#include "measure/spectral/spectrum_image.hpp"
#include "tasks/outputs/surface_files.hpp"

namespace bluecap {
namespace {

std::string quantity_of(const AnalysisOptions& options) {
  return options.spectrum.amplitude ? "amplitude" : "power";
}

/// Line ky gives the row Ny + ky, and turned round the row Ny − ky.
void put_spectrum(hdf5::Writer& file, const std::string& name, const Spectrum& spectrum) {
  const std::int64_t range = spectrum.plane.range_y;
  const std::int64_t width = 2 * spectrum.plane.range_x;
  const Range lines = spectrum.lines;
  std::vector<double> rows;
  rows.reserve(spectrum.values.size());
  for (auto y = lines.first; y < std::min(lines.last, std::max<std::int64_t>(range, 1)); ++y) {
    rows.insert(rows.end(), spectrum.line(y).begin(), spectrum.line(y).end() - 1);
  }
  if (spectrum.plane.dim == 1) return file.put(name, {width}, rows);
  file.create<double>(name, {2 * range, width});
  file.write<double>(name, (range + lines.first) * width, rows);
  rows.clear();
  for (auto y = lines.last - 1; y >= std::max<std::int64_t>(lines.first, 1); --y) {
    rows.insert(rows.end(), spectrum.line(y).rbegin(), spectrum.line(y).rend() - 1);
  }
  file.write<double>(name, (range - lines.last + 1) * width, rows);
}

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

/// `File` is an hdf5::Writer, or KeptArrays.
template <class File>
void put_curves(const Team& team, File& file, const AnalysisOptions& options,
                const operations::Measured& measured) {
  const Measures& measures = measured.measures;
  const Shape& shape = measured.inputs->shape();
  if (measures.spectral) {
    const RadialCurves& radial = measures.spectral->radial;
    file.put_list("/radial/frequency", radial.frequency);
    if (shape.region && measures.spectral->has_picture())
      file.put_list("/radial/frequency_per_unit",
                    scaled(radial.frequency, 1 / Units::of(shape.region).length));
    file.put_list("/radial/power", radial.mean);
    file.put_list("/radial/anisotropy_db", radial.anisotropy_db);
    file.put_list("/radial/count", radial.count);
    file.set_attributes(
        "/radial", {{"critical_frequency", *options.spectrum.range}, {"quantity", quantity_of(options)}});
  }
  if (const auto& local = measures.local) {
    file.put_list("/differential/radius", local->radius);
    file.put_list("/differential/g", local->pair_correlation);
    constexpr std::int64_t side = DifferentialDomain::side;
    if (!local->picture.empty())
      file.put("/differential/picture", {side, side},
               team.is_root() ? local->picture : std::vector<double>());
  }
  if (measured.surface) put_mesh(team, file, measured.surface->mesh());
  if (measures.spatial && measures.spatial->planar) {
    const PlanarStatistics& planar = *measures.spatial->planar;
    file.put_list("/voronoi/share", planar.share_by_sides);
    file.put_list("/voronoi/mean_area", planar.area_by_sides);
    file.put_list("/rdf/radius", planar.radius);
    if (shape.region) file.put_list("/rdf/distance", scaled(planar.radius, Units::of(shape.region).length));
    file.put_list("/rdf/g", planar.pair_correlation);
  }
}

void write_hdf5(const Team& team, const Path& path, const AnalysisOptions& options,
                const operations::Measured& measured, const Record& attributes) {
  const Shape& shape = measured.inputs->shape();
  hdf5::Writer file(team, path);
  file.set_attributes("/", attributes);
  put_points(file, {shape, measured.inputs->read(team.share(shape.sets * shape.points),
                                                 operations::InUnits::of_user)});
  if (const auto& spectral = measured.measures.spectral; spectral && spectral->has_picture())
    put_spectrum(file, "/spectrum/" + quantity_of(options), spectral->spectrum);
  put_curves(team, file, options, measured);
  file.commit();
}

std::string radial_table(const SpectralMeasures& spectral, const AnalysisOptions& options,
                         const Shape& shape) {
  const RadialCurves& radial = spectral.radial;
  std::vector<Record> rows;
  for (std::size_t i = 0; i < radial.frequency.size(); ++i) {
    rows.push_back({{"frequency", radial.frequency[i]},
                    {quantity_of(options), radial.mean[i]},
                    {"anisotropy_db", figure(radial.anisotropy_db[i])},
                    {"count", radial.count[i]}});
    if (shape.region && spectral.has_picture())
      rows.back().emplace_back("frequency_per_unit", radial.frequency[i] / Units::of(shape.region).length);
  }
  return to_csv(rows);
}

}  // namespace

void write_analysis(const Team& team, const Path& path, const AnalysisOptions& options,
                    const operations::Measured& measured, const Record& attributes) {
  const Measures& measures = measured.measures;
  const Shape& shape = measured.inputs->shape();
  const std::string extension = extension_of(path);
  if (extension == ".h5") return write_hdf5(team, path, options, measured, attributes);
  if (!measures.spectral)
    throw InputError(path.string() + ": there is no spectrum to write; write .h5 for the other figures");
  if (extension == ".csv") {
    return team.on_root([&] { write_file(path, radial_table(*measures.spectral, options, shape)); });
  }
  // An amplitude is about 1/√n where a power is about 1, and would be black.
  const double gain = options.spectrum.amplitude ? std::sqrt(static_cast<double>(shape.points)) : 1;
  const Spectrum& spectrum = measures.spectral->spectrum;
  std::optional<PngWriter> file;
  team.on_root([&] { file.emplace(path, picture_side(spectrum.plane), picture_side(spectrum.plane), 1); });
  draw_spectrum(team, spectrum, gain, [&](std::span<const float> row) { file->add_row(row); });
  team.on_root([&] { file->commit(); });
}

void keep_analysis(const Team& team, Arrays& arrays, const AnalysisOptions& options,
                   const operations::Measured& measured, const Record& attributes) {
  KeptArrays& kept = arrays.results;
  Shape first_set = measured.inputs->shape();
  first_set.sets = 1;
  kept.set_attributes("/", attributes);
  kept.put_points(
      {first_set, measured.inputs->read(team.share(first_set.points), operations::InUnits::of_user)});
  if (const auto& spectral = measured.measures.spectral;
      arrays.keeps_spectrum && spectral && spectral->has_picture()) {
    const HalfPlane& plane = spectral->spectrum.plane;
    hdf5::Extents extents{2 * plane.range_x};
    if (plane.dim > 1) extents.insert(extents.begin(), 2 * plane.range_y);
    kept.put_whole("/spectrum/" + quantity_of(options), extents, whole_plane(team, spectral->spectrum));
  }
  put_curves(team, kept, options, measured);
}

}  // namespace bluecap
