#pragma once

#include <vector>

#include "io/input_file.hpp"

namespace bluecap {

/// These stand in for std::filesystem's, whose iterators end the process if they run out of memory.

/// Empty if the folder cannot be read.
std::vector<Path> entries_in_folder(const Path& folder);

/// Removes a file, or a folder with all that it holds, as far as it can. It follows no link.
void remove_tree(const Path& path);

}  // namespace bluecap
