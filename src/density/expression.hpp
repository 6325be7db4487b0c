#pragma once

#include "density/field.hpp"

namespace bluecap {

/// An expression in x, y and, in 3D, z. Throws an InputError if it is malformed.
Field parse_expression(const std::string& expression, int dim);

}  // namespace bluecap
