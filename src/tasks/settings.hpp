#pragma once

#include <memory>

#include "density/density.hpp"
#include "density/picture.hpp"
#include "io/images/read_image.hpp"
#include "io/points/point_file.hpp"
#include "tasks/task.hpp"

/// Groups of parameters that several commands share.
namespace bluecap {

Parameter domain_parameter(std::optional<Domain>& domain, std::string help);
Parameter bounds_parameter(Placement& placement);
/// --bounds and --rescale.
Parameters scale_parameters(Placement& placement);
Parameters tone_parameters(Tone& tone);

/// Reads an image on every rank, and warns of its bad pixels. Collective.
LoadedImage load_image(const Team& team, const std::string& path, std::size_t channels, float paper,
                       Observer& observer);

/// The ink of a picture, fine enough for so many points. Refuses a blank one. Collective.
Raster load_ink(const Team& team, const std::string& path, const Tone& tone, std::int64_t points,
                Observer& observer);

/// Unrolls a raster, if the memory allows. Collective.
std::unique_ptr<Density> density_of(const Team& team, Raster raster, const Space& space);

struct DensitySettings {
  std::string expression;
  std::string image;
  Tone tone;

  Parameters parameters();
  bool uniform() const { return expression.empty() && image.empty(); }
  /// For a density that is not uniform. Collective.
  Raster load(const Team& team, const Space& space, std::int64_t points, Observer& observer) const;
};

/// Refuses outputs that cannot be written, that the task has no format for, or that are also inputs.
/// Collective.
void check_outputs(const Team& team, const Task& task, const Files& files);

}  // namespace bluecap
