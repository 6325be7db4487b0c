#include "operations/mosaic.hpp"

#include "base/assert.hpp"
#include "density/cell_integrator.hpp"
#include "measure/spatial/polygon_cells.hpp"

namespace bluecap::operations {

std::vector<Polygons> cells_of_dots(const PointSet& dots) {
  Observer silent;
  return cells_in_rectangle(Team(), KdTree(dots), std::ssize(dots), whole_region(dots.space), nullptr, silent)
      .polygons;
}

std::vector<std::array<float, 3>> mean_colours(const Image& picture, const std::vector<Polygons>& cells) {
  BLUECAP_ASSERT(picture.channels == 3);
  std::vector<std::array<float, 3>> colours(cells.size());
  Raster raster{{picture.width, picture.height, 1}, std::vector<float>(picture.width * picture.height)};
  for (std::size_t channel = 0; channel < 3; ++channel) {
    for (std::size_t i = 0; i < raster.values.size(); ++i)
      raster.values[i] = std::min(picture.values[3 * i + channel], 1.0F);
    const CellIntegrator integrator(&raster, {Domain::box, 2, raster.extent(2)});
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].rings.empty()) continue;
      colours[i][channel] =
          static_cast<float>(std::clamp(integrator.mean_within(cells[i].rings[0][0]), 0.0, 1.0));
    }
  }
  return colours;
}

}  // namespace bluecap::operations
