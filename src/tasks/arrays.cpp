#include "tasks/arrays.hpp"

#include "io/points/point_writer.hpp"

namespace bluecap {

void KeptArrays::put_points(const Ensemble& ensemble) {
  const Shape& shape = ensemble.shape;
  put("/points", {shape.sets, shape.points, shape.space.dim}, ensemble.coordinates);
  set_attributes("/points", domain_attributes(shape));
}

void Arrays::supply(operations::PointReader& reader) const {
  reader = [this, read_file = reader](const std::string& name) {
    return points.contains(name) ? points.at(name) : read_file(name);
  };
}

void Arrays::supply(operations::ImageInput& picture) const {
  if (pictures.contains(picture.name)) picture.read = pictures.at(picture.name);
}

void Arrays::supply(operations::DensityInput& density) const {
  supply(density.picture);
  density.function = density_function;
  if (!density_grid.values.empty()) density.grid = &density_grid;
}

void Arrays::supply(operations::MeshInput& input) const {
  if (mesh) input.read = operations::MeshInput::of(*mesh).read;
}

}  // namespace bluecap
