#include "base/assert.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <filesystem>

namespace bluecap {

void assertion_failed(const char* condition, const char* file, int line) {
  throw Error(fmt::format("a bug in bluecap: '{}' does not hold at {}:{}", condition,
                          std::filesystem::path(file).filename().string(), line));
}

}  // namespace bluecap
