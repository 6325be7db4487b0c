#include "base/pages.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

namespace bluecap {

void release_free_pages() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void ask_for_huge_pages(void* start, std::size_t bytes) { madvise(start, bytes, MADV_HUGEPAGE); }

Pages::Pages(std::size_t bytes) {
  if (bytes == 0) return;
  void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  ask_for_huge_pages(start, bytes);
  start_ = {start, {bytes}};
}

void Pages::release(std::size_t first, std::size_t last) const {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  first = (first + page - 1) / page * page;
  last = last / page * page;
  if (first < last) madvise(as<char>() + first, last - first, MADV_DONTNEED);
}

void Pages::Unmap::operator()(void* start) const { munmap(start, bytes); }

}  // namespace bluecap
