// Large arrays ask for huge pages, as NumPy's and the program's do. This operator is not exported, and its
// blocks are malloc's, so the rest of the process is untouched and may free them.
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

#ifndef __SANITIZE_ADDRESS__

void* operator new(std::size_t bytes) {
  constexpr std::size_t huge_page = 1 << 21;
  auto* const start = static_cast<char*>(std::malloc(bytes));
  if (start == nullptr) throw std::bad_alloc();
  if (bytes >= 2 * huge_page) {
    const std::size_t to_boundary = -reinterpret_cast<std::uintptr_t>(start) % huge_page;
    madvise(start + to_boundary, (bytes - to_boundary) / huge_page * huge_page, MADV_HUGEPAGE);
  }
  return start;
}

void operator delete(void* start) noexcept { std::free(start); }
void operator delete(void* start, std::size_t /*bytes*/) noexcept { std::free(start); }

#endif
