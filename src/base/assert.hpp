#pragma once

/// States an invariant. It is checked in every build, so keep it out of the innermost loops. A broken one
/// throws an Error, which ends a run with a message and leaves a caller's process alive.
#define BLUECAP_ASSERT(condition) \
  ((condition) ? void() : ::bluecap::assertion_failed(#condition, __FILE__, __LINE__))

namespace bluecap {

[[noreturn]] void assertion_failed(const char* condition, const char* file, int line);

}  // namespace bluecap
