#pragma once

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <string_view>

namespace bluecap::limits {

/// Of brackets in a table or an expression, of a job's tables and lists, and of HDF5 groups. No real input
/// comes near it, and a parser that recurses this far still fits a thread's stack.
inline constexpr int nesting_levels = 256;

/// For an input, named by `where`, whose `things` are nested past the limit.
inline InputError nested_too_deeply(std::string_view where, std::string_view things) {
  return InputError{
      fmt::format("{}: the {} are nested past the limit of {} levels", where, things, nesting_levels)};
}

}  // namespace bluecap::limits
