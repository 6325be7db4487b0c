#pragma once

#include "operations/image_input.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// How a task reads its pictures. It must outlive its inputs.
class ImageFiles {
 public:
  /// --layer.
  Parameters parameters();

  /// Takes its name, which is not set yet, for a path.
  operations::ImageInput input() const;

  void warn_unless_used(const operations::ImageInput& picture, Observer& observer) const;

 private:
  std::string layer_;
};

}  // namespace bluecap
