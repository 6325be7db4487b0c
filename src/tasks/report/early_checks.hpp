#pragma once

#include <string>
#include <vector>

#include "io/input_file.hpp"

/// These refuse, before any analysis, what the drawing would surely refuse after it.
namespace bluecap {

bool is_summary(const Path& path);

/// Returns the names of all that an analysis measures.
std::vector<std::string> measured_names();

/// Requires that each of an option's names is a figure, or something that one of the files stores.
void check_names(const std::string& option, const std::string& list, const std::vector<std::string>& files);

/// Requires that the files fit in an overlay, or else on a sheet. `labels` has one for each file, or none.
void check_room(const std::vector<std::string>& files, std::vector<std::string> labels, bool overlay);

}  // namespace bluecap
