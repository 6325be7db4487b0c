#pragma once

#include <functional>

#include "io/output_file.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Items that the ranks hold, in the order of the ranks, between a header and a footer.
struct FileSection {
  std::string header;
  std::int64_t count = 0;  ///< On this rank.
  std::function<void(Range, std::string&)> encode = {};
  std::string footer = {};
};

/// Each rank encodes its own items a block at a time, and the root writes, so no rank holds the whole file.
/// Collective.
void write_in_turn(const Team& team, const Path& path, const std::vector<FileSection>& sections);

}  // namespace bluecap
