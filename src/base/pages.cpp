#include "base/pages.hpp"

#include <sys/mman.h>

namespace bluecap {

Pages::Pages(std::size_t bytes) {
  if (bytes == 0) return;
  void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  madvise(start, bytes, MADV_HUGEPAGE);
  start_ = {start, {bytes}};
}

void Pages::Unmap::operator()(void* start) const { munmap(start, bytes); }

}  // namespace bluecap
