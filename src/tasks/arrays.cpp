#include "tasks/arrays.hpp"

#include "io/geojson.hpp"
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
  supply(density.read_weights);
  density.function = density_function;
  if (!density_grid.values.empty()) density.grid = &density_grid;
}

void Arrays::supply(operations::ModelRequest& model) const {
  if (mesh) {
    model.mesh.read = operations::MeshInput::of(*mesh).read;
    model.inside.read = operations::ShapeInput::of(*mesh).read;
  }
  if (geojson)
    model.inside.read = [this](const std::string& name) { return parse_geojson_polygons(*geojson, name); };
}

}  // namespace bluecap
