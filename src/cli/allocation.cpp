// The program's large arrays start on a huge page, and ask for such pages. Faulting them in 4 KB at a time
// costs more than decoding an image into them, above all in a virtual machine.
#include <malloc.h>
#include <sys/mman.h>

#include <cstddef>
#include <cstdlib>
#include <new>

#ifndef __SANITIZE_ADDRESS__

namespace {

constexpr int huge_page = 1 << 21;

// They go back to the system when freed, so that their alignment leaves no holes. Smaller blocks are reused.
[[maybe_unused]] const int tuned =
    mallopt(M_MMAP_THRESHOLD, huge_page) + mallopt(M_TRIM_THRESHOLD, 16 * huge_page);

void* allocate(std::size_t bytes, std::size_t alignment) {
  const bool large = bytes >= huge_page;
  void* const start = memalign(large ? huge_page : alignment, bytes);
  if (start == nullptr) throw std::bad_alloc();
  if (large) madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}

}  // namespace

void* operator new(std::size_t bytes) { return allocate(bytes, alignof(std::max_align_t)); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<std::size_t>(alignment));
}

void operator delete(void* start) noexcept { std::free(start); }
void operator delete(void* start, std::size_t /*bytes*/) noexcept { std::free(start); }
void operator delete(void* start, std::align_val_t /*alignment*/) noexcept { std::free(start); }
void operator delete(void* start, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  std::free(start);
}

#endif
