#pragma once

#include <initializer_list>

#include "base/observer.hpp"

namespace bluecap::operations {

struct Given {
  std::string_view setting;
  bool given;  ///< Whether it differs from its default.
};

/// Warns, for each setting that is given, that it "has no effect `circumstance`".
void warn_unused(Observer& observer, std::initializer_list<Given> settings, std::string_view circumstance);

}  // namespace bluecap::operations
