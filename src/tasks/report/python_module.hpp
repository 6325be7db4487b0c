#pragma once

#include <string>
#include <vector>

namespace bluecap {

/// Runs a module of the Python package that is installed beside the program. It uses $BLUECAP_PYTHON, or else
/// the first python3 that has matplotlib and h5py. What the module says when it fails becomes the message: of
/// an InputError if its status is 2, or else of an Error.
void run_python_module(const std::string& module, const std::vector<std::string>& arguments);

}  // namespace bluecap
