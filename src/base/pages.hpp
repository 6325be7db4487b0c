#pragma once

#include <cstddef>
#include <memory>

namespace bluecap {

inline constexpr std::size_t huge_page = 1 << 21;

/// `start` is on a page.
void ask_for_huge_pages(void* start, std::size_t bytes);

/// Gives the heap's free pages back to the system. A large array gets pages of its own, and could not reuse
/// them.
void release_free_pages();

/// Zeroed memory straight from the system, in huge pages where it has them. For large arrays that are swept
/// again and again, that saves most page faults and misses of the address cache.
class Pages {
 public:
  Pages() = default;
  /// Throws std::bad_alloc.
  explicit Pages(std::size_t bytes);

  template <class T>
  T* as() const {
    return static_cast<T*>(start_.get());
  }

  /// Gives the whole pages between two offsets, in bytes, back to the system. They then read as zeros.
  void release(std::size_t first, std::size_t last) const;

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(void* start) const;
  };
  std::unique_ptr<void, Unmap> start_{nullptr, {0}};
};

}  // namespace bluecap
