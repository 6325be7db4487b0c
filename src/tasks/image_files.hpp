#pragma once

#include "operations/image_input.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// How a task reads its pictures. It must outlive its inputs.
class ImageFiles {
 public:
  /// --layer.
  Parameters parameters();

  /// An input that reads a picture file. The caller sets `name` to its path.
  operations::ImageInput input() const;

  /// The memory that a picture takes on each rank, from its header alone. 0 if there is none.
  double bytes_for(const operations::ImageInput& picture, double bytes_per_pixel) const;

  void warn_unless_used(const operations::ImageInput& picture, Observer& observer) const;

 private:
  std::string layer_;
};

}  // namespace bluecap
