#include "inputs.hpp"

#include <algorithm>
#include <limits>

#include "base/assert.hpp"
#include "io/images/canvas.hpp"

namespace bluecap::python {

RawPoints points_of(std::string name, const Extents& extents, const double* coordinates) {
  RawPoints raw{std::move(name)};
  raw.set_shape(extents);
  raw.read = [coordinates, dim = raw.dim](Range points) {
    return std::vector(coordinates + points.first * dim, coordinates + points.last * dim);
  };
  return raw;
}

template <class Sample>
decltype(operations::ImageInput::read) picture_of(const Extents& extents, const Sample* samples,
                                                  bool linear) {
  BLUECAP_ASSERT(extents.size() == 3 && extents[2] >= 1 && extents[2] <= 4);
  return [=](const std::string& name, PixelFormat format) {
    const std::size_t pitch = extents[1] * extents[2];
    Canvas canvas(name, format);
    canvas.linear = linear;
    canvas.begin(extents[1], extents[0], std::numeric_limits<double>::infinity());
    for (std::int64_t y = 0; y < extents[0]; ++y) {
      if constexpr (std::is_same_v<Sample, float>) {
        canvas.add_row(std::span(samples + y * pitch, pitch), extents[2]);
      } else {
        canvas.add_row(samples + y * pitch, extents[2]);
      }
    }
    return canvas.finish();
  };
}

template decltype(operations::ImageInput::read) picture_of(const Extents&, const float*, bool);
template decltype(operations::ImageInput::read) picture_of(const Extents&, const unsigned char*, bool);

DensityGrid grid_of(const Extents& extents, std::span<const double> values) {
  DensityGrid grid{.values = {values.begin(), values.end()}};
  BLUECAP_ASSERT(extents.size() <= grid.size.size() && !values.empty());
  std::ranges::reverse_copy(extents, grid.size.begin());
  return grid;
}

}  // namespace bluecap::python
