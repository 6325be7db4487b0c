#pragma once

#include <functional>

#include "io/output_file.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Writes one file from items that the ranks hold, in the order of the ranks. Each rank encodes its own
/// `count` items a block at a time, and the root writes, so no rank holds the whole file. Collective.
void write_in_turn(const Team& team, const Path& path, std::string_view header, std::int64_t count,
                   const std::function<void(Range, std::string&)>& encode, std::string_view footer = {});

}  // namespace bluecap
