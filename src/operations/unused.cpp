#include "operations/unused.hpp"

#include <fmt/format.h>

#include "base/setting.hpp"

namespace bluecap::operations {

void warn_unused(Observer& observer, std::initializer_list<Given> settings, std::string_view circumstance) {
  for (const auto& [name, given] : settings) {
    if (given) observer.warn_unused(name, fmt::format("{} has no effect {}", setting(name), circumstance));
  }
}

}  // namespace bluecap::operations
