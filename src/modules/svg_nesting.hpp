#pragma once

#include "io/images/canvas.hpp"

namespace bluecap {

/// librsvg draws by recursion, through an element's children and through what it refers to, and has no limit
/// of its own on the depth. This refuses a drawing that nests too deeply, or that `use` multiplies too often.
void require_svg_within_limits(std::string_view text, const Canvas& canvas);

}  // namespace bluecap
