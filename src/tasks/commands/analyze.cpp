#include <fmt/format.h>

#include "base/limits.hpp"
#include "density/cell_integrator.hpp"
#include "io/hdf5/reader.hpp"
#include "io/points/point_files.hpp"
#include "parallel/memory.hpp"
#include "tasks/analysis_files.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> formats{".h5", ".csv", ".png"};

bool follows_a_density(const Team& team, const Path& path) {
  Record made;
  if (extension_of(path) == ".h5") team.together([&] { made = hdf5::Reader(path).attributes("/"); });
  return std::ranges::any_of(std::array{"density", "density-image", "image"},
                             [&](const char* key) { return lookup(made, key) != Value(); });
}

class Analyze : public Task {
 public:
  Parameters parameters() override {
    SpectrumOptions& spectrum = options_.spectrum;
    return Parameters{
               choice_parameter("only", "Measure one part alone", options_.only, part_names),
               choice_parameter("basis", "With the real basis, white noise has twice the anisotropy",
                                spectrum.basis, basis_names),
               choice_parameter("transform", "Both give the continuous transform; auto picks the faster",
                                spectrum.transform, transform_names),
               flag_parameter("amplitude",
                              "The amplitude spectrum, for deterministic sets, in place of the power",
                              spectrum.amplitude),
               integer_parameter("range", "N",
                                 "Frequencies from -N to N; by default 4/d_max, up to a power of two",
                                 spectrum.range, 1, limits::frequency_range),
               real_parameter("annulus", "WIDTH", "In frequency samples; by default 1, or 64 for a 1D set",
                              spectrum.annulus, 0.1, 1e6),
               domain_parameter(
                   placement_.domain,
                   "By default what the file says; else the torus, or the box under a density")} +
           scale_parameters(placement_) + density_.parameters();
  }

  Demand demand(const Shape& input, int ranks) const override {
    return {input, analysis_bytes(input, options_.resolved(input), ranks)};
  }

  std::span<const std::string_view> extensions() const override { return formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    Files all = files;
    all.inputs.push_back(density_.image);
    check_outputs(team, *this, all);
    if (!density_.uniform()) placement_.fallback = Domain::box;
    PointFiles inputs(team, files.inputs, placement_);
    options_ = options_.resolved(inputs.shape());
    check_formats(files, inputs.shape());
    require_analysis_memory(team, inputs.shape(), options_);
    if (inputs.shape().space.dim == 3)
      observer.warn("spectra and Voronoi cells are 2D only, so only the distances are measured");

    std::optional<Raster> density;
    if (!density_.uniform()) {
      density = load_density(team, inputs.shape(), observer);
      inputs.confine(density->extent(2));
    } else if (inputs.shape().space.dim == 2 && options_.only != Part::spectrum &&
               follows_a_density(team, files.inputs.front())) {
      observer.warn(
          "these points follow a density; give it with --density or --density-image for their capacity "
          "error");
    }
    const Shape shape = inputs.shape();
    const Sets sets{team, shape, [&](Range points) { return inputs.read_alone(points); }};
    const Measures measures = measure(sets, options_, density ? &*density : nullptr, observer);

    Record figures = figures_of(shape, options_, measures);
    placement_.domain = shape.space.domain;
    Record attributes{{"command", "analyze"}, {"source", Path(files.inputs.front()).filename().string()}};
    extend(attributes, figures);
    extend(attributes, values_of(parameters()));
    for (const std::string& output : files.outputs)
      write_analysis(output, sets, options_, measures, attributes);
    return figures;
  }

 private:
  void check_formats(const Files& files, const Shape& shape) const {
    for (const std::string& output : files.outputs) {
      const std::string extension = extension_of(output);
      if (extension != ".h5" && options_.only == Part::spatial) {
        throw InputError(fmt::format("{}: a {} file shows the spectrum, which {}; write .h5", output,
                                     extension,
                                     shape.space.dim == 3 ? "is 2D only" : "--only spatial leaves out"));
      }
      if (extension == ".png" && shape.space.dim == 1) {
        throw InputError(fmt::format("{}: the picture of a spectrum is 2D only; write .csv or .h5", output));
      }
    }
  }

  Raster load_density(const Team& team, const Shape& shape, Observer& observer) const {
    if (shape.space.dim != 2) throw InputError("the capacity error under a density is 2D only");
    Raster raster = density_.load(team, shape.space, shape.points, observer);
    require_memory(team, CellIntegrator::bytes_per_cell * static_cast<double>(raster.values.size()),
                   "the density", "scale the image down");
    return raster;
  }

  AnalysisOptions options_;
  Placement placement_;
  DensitySettings density_;
};

}  // namespace

void inherit_density(Task& analysis, Record made) {
  const Parameters parameters = analysis.parameters();
  const Record own = values_of(parameters);
  if (lookup(own, "density") != Value() || lookup(own, "density-image") != Value()) return;
  // Only pictures of ink have a tone, and only 2D sets have capacities.
  if (lookup(made, "gamma") == Value() || lookup(made, "dim") == Value(std::int64_t{3})) return;
  extend(made, {{"density-image", lookup(made, "image")}});
  DensitySettings names;
  for (const Parameter& setting : names.parameters()) {
    const Value& value = lookup(made, setting.name);
    if (value != Value()) std::ranges::find(parameters, setting.name, &Parameter::name)->set(to_text(value));
  }
}

std::unique_ptr<Task> make_analyze() { return std::make_unique<Analyze>(); }

}  // namespace bluecap
