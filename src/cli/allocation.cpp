// The program's large arrays start on a huge page, and ask for such pages. Faulting them in 4 KB at a time
// costs more than decoding an image into them, above all in a virtual machine.
#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>
#include <new>

#ifndef __SANITIZE_ADDRESS__

namespace {

constexpr int huge_page = 1 << 21;

// They go back to the system when freed, so that their alignment leaves no holes. Smaller blocks are reused.
[[maybe_unused]] const int tuned =
    mallopt(M_MMAP_THRESHOLD, huge_page) + mallopt(M_TRIM_THRESHOLD, 16 * huge_page);

}  // namespace

void* operator new(std::size_t bytes) {
  void* const start = bytes < huge_page ? std::malloc(bytes) : memalign(huge_page, bytes);
  if (start == nullptr) throw std::bad_alloc();
  if (bytes >= huge_page) madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}

void operator delete(void* start) noexcept { std::free(start); }
void operator delete(void* start, std::size_t /*bytes*/) noexcept { std::free(start); }

#endif
