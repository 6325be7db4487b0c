#include "tasks/outputs/analysis_files.hpp"

#include "io/images/write_png.hpp"
#include "io/points/point_writer.hpp"
#include "io/points/stored_domain.hpp"
#include "measure/spectral/spectrum_image.hpp"
#include "operations/figures.hpp"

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

/// `File` is an hdf5::Writer, or KeptArrays.
template <class File>
void put_curves(File& file, const operations::AnalyzeProblem& problem, const operations::Measured& measured) {
  const AnalysisOptions& options = measured.options;
  const Measures& measures = measured.measures;
  const Shape& shape = problem.shape;
  for (const auto& [name, values] : operations::curves_of(shape, measures)) file.put_list(name, values);
  if (measures.spectral) {
    file.put_list("/radial/count", measures.spectral->radial.count);
    file.set_attributes(
        "/radial", {{"critical_frequency", *options.spectrum.range}, {"quantity", quantity_of(options)}});
  }
  if (const auto& local = measures.local; local && !local->picture.empty()) {
    constexpr std::int64_t side = DifferentialDomain::side;
    file.put_whole("/differential/picture", {side, side}, local->picture);
  }
}

void write_hdf5(const Team& team, const Path& path, const operations::AnalyzeProblem& problem,
                const operations::Measured& measured, const Record& attributes) {
  const AnalysisOptions& options = measured.options;
  const Shape& shape = problem.shape;
  hdf5::Writer file(team, path);
  file.set_attributes("/", attributes);
  put_points(file, {shape, problem.inputs->read(team.share(shape.sets * shape.points),
                                                operations::InUnits::of_user)});
  if (const auto& spectral = measured.measures.spectral; spectral && spectral->has_picture())
    put_spectrum(file, "/spectrum/" + quantity_of(options), spectral->spectrum);
  put_curves(file, problem, measured);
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

void write_analysis(const Team& team, const Path& path, const operations::AnalyzeProblem& problem,
                    const operations::Measured& measured, const Record& attributes) {
  const AnalysisOptions& options = measured.options;
  const Measures& measures = measured.measures;
  const Shape& shape = problem.shape;
  const std::string extension = extension_of(path);
  if (extension == ".h5") return write_hdf5(team, path, problem, measured, attributes);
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

void keep_analysis(const Team& team, Arrays& arrays, const operations::AnalyzeProblem& problem,
                   const operations::Measured& measured, const Record& attributes) {
  const AnalysisOptions& options = measured.options;
  KeptArrays& kept = arrays.results;
  Shape first_set = problem.shape;
  first_set.sets = 1;
  kept.set_attributes("/", attributes);
  kept.put_points(
      {first_set, problem.inputs->read(team.share(first_set.points), operations::InUnits::of_user)});
  if (const auto& spectral = measured.measures.spectral;
      arrays.keeps_spectrum && spectral && spectral->has_picture()) {
    const HalfPlane& plane = spectral->spectrum.plane;
    hdf5::Extents extents{2 * plane.range_x};
    if (plane.dim > 1) extents.insert(extents.begin(), 2 * plane.range_y);
    kept.put_whole("/spectrum/" + quantity_of(options), extents, whole_plane(team, spectral->spectrum));
  }
  put_curves(kept, problem, measured);
  for_each_model_dataset(problem.shape, [&](const std::string& name, std::int64_t width, const auto& rows) {
    std::visit(
        [&](const auto& numbers) {
          kept.put_whole(name, {std::ssize(numbers) / width, width}, numbers);
        },
        rows);
  });
}

}  // namespace bluecap
