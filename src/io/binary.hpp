#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <string>

namespace bluecap {

/// Reads a number that was stored in the byte order `order`.
template <class T>
T load(const char* bytes, std::endian order) {
  std::array<char, sizeof(T)> copy{};
  std::copy_n(bytes, sizeof(T), copy.begin());
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<T>(copy);
}

template <class T>
void store_little_endian(T value, std::string& bytes) {
  auto copy = std::bit_cast<std::array<char, sizeof(T)>>(value);
  if (std::endian::native != std::endian::little) std::ranges::reverse(copy);
  bytes.append(copy.data(), copy.size());
}

}  // namespace bluecap
