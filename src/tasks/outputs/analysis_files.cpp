#include "tasks/outputs/analysis_files.hpp"

#include "io/images/write_png.hpp"
#include "io/points/point_writer.hpp"
#include "measure/spectral/spectrum_image.hpp"

namespace bluecap {
namespace {

std::string quantity_of(const AnalysisOptions& options) {
  return options.spectrum.amplitude ? "amplitude" : "power";
}

/// Line ξy gives the row N + ξy, and turned round the row N − ξy.
void put_spectrum(hdf5::Writer& file, const std::string& name, const Spectrum& spectrum) {
  const std::int64_t range = spectrum.plane.range;
  const Range lines = spectrum.lines;
  std::vector<double> rows;
  rows.reserve(spectrum.values.size());
  for (auto y = lines.first; y < std::min(lines.last, range); ++y) {
    rows.insert(rows.end(), spectrum.line(y).begin(), spectrum.line(y).end() - 1);
  }
  if (spectrum.plane.dim == 1) return file.put(name, {2 * range}, rows);
  file.create<double>(name, {2 * range, 2 * range});
  file.write<double>(name, (range + lines.first) * 2 * range, rows);
  rows.clear();
  for (auto y = lines.last - 1; y >= std::max<std::int64_t>(lines.first, 1); --y) {
    rows.insert(rows.end(), spectrum.line(y).rbegin(), spectrum.line(y).rend() - 1);
  }
  file.write<double>(name, (range - lines.last + 1) * 2 * range, rows);
}

void write_hdf5(const Path& path, const Sets& sets, const AnalysisOptions& options, const Measures& measures,
                const Record& attributes) {
  hdf5::Writer file(sets.team, path);
  file.set_attributes("/", attributes);
  Ensemble ensemble{sets.shape, {}};
  sets.team.together(
      [&] { ensemble.coordinates = sets.read(sets.team.share(sets.shape.sets * sets.shape.points)); });
  put_points(file, ensemble);
  if (measures.spectral) {
    const RadialCurves& radial = measures.spectral->radial;
    put_spectrum(file, "/spectrum/" + quantity_of(options), measures.spectral->spectrum);
    file.put_list("/radial/frequency", radial.frequency);
    file.put_list("/radial/power", radial.mean);
    file.put_list("/radial/anisotropy_db", radial.anisotropy_db);
    file.put_list("/radial/count", radial.count);
    file.set_attributes(
        "/radial", {{"critical_frequency", *options.spectrum.range}, {"quantity", quantity_of(options)}});
  }
  if (measures.spatial && measures.spatial->planar) {
    const PlanarStatistics& planar = *measures.spatial->planar;
    file.put_list("/voronoi/share", planar.share_by_sides);
    file.put_list("/voronoi/mean_area", planar.area_by_sides);
    file.put_list("/rdf/radius", planar.radius);
    file.put_list("/rdf/g", planar.pair_correlation);
  }
  file.commit();
}

std::string radial_table(const RadialCurves& radial, const AnalysisOptions& options) {
  std::vector<Record> rows;
  for (std::size_t i = 0; i < radial.frequency.size(); ++i) {
    rows.push_back({{"frequency", radial.frequency[i]},
                    {quantity_of(options), radial.mean[i]},
                    {"anisotropy_db", figure(radial.anisotropy_db[i])},
                    {"count", radial.count[i]}});
  }
  return to_csv(rows);
}

}  // namespace

void write_analysis(const Path& path, const Sets& sets, const AnalysisOptions& options,
                    const Measures& measures, const Record& attributes) {
  const std::string extension = extension_of(path);
  if (extension == ".h5") return write_hdf5(path, sets, options, measures, attributes);
  if (extension == ".csv") {
    return sets.team.on_root([&] { write_file(path, radial_table(measures.spectral->radial, options)); });
  }
  // An amplitude is about 1/√n where a power is about 1, and would be black.
  const double gain = options.spectrum.amplitude ? std::sqrt(static_cast<double>(sets.shape.points)) : 1;
  const Image image = spectrum_image(sets.team, measures.spectral->spectrum, gain);
  sets.team.on_root([&] { write_png(path, image); });
}

}  // namespace bluecap
