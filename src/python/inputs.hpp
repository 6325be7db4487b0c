#pragma once

#include "tasks/arrays.hpp"

/// Arrays as a task's inputs. Each is in C order, and must outlive what is made of it.
namespace bluecap::python {

using Extents = std::vector<std::int64_t>;

RawPoints points_of(std::string name, const Extents& extents, const double* coordinates);

/// Of [height, width, channels]. It takes the way of a decoded file, and so means the same. `linear` values
/// are radiance, and not encoded as sRGB.
template <class Sample>
decltype(operations::ImageInput::read) picture_of(const Extents& extents, const Sample* samples, bool linear);

/// Of [x], [y, x] or [z, y, x].
DensityGrid grid_of(const Extents& extents, std::span<const double> values);

}  // namespace bluecap::python
