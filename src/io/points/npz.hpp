#pragma once

#include "io/input_file.hpp"

#include <vector>

namespace bluecap {

/// The names of the arrays in a NumPy .npz file. Failures throw an InputError that names it.
std::vector<std::string> npz_arrays(const Path& path);

/// The bytes of one of them, as a .npy file.
std::string read_npz_array(const Path& path, const std::string& name);

}  // namespace bluecap
