#pragma once

#include <bit>
#include <map>

#include "base/random.hpp"
#include "io/hdf5/reader.hpp"
#include "io/hdf5/writer.hpp"

/// Flat datasets with checksums. HDF5's own checksum is a filter, which parallel writes handle badly; a sum
/// of the hashes of each element and its place does not depend on which rank has which.
namespace bluecap {

template <class T>
std::uint64_t checksum(std::int64_t first, std::span<const T> values) {
  using Bits = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;
  std::uint64_t sum = 0;
  for (const T value : values) sum += scramble(std::bit_cast<Bits>(value) + scramble(++first));
  return sum;
}

/// Every operation is collective.
class SealedWriter {
 public:
  explicit SealedWriter(hdf5::Writer& file) : file_(file) {}

  template <class T>
  void create(const std::string& name, std::int64_t size) {
    file_.create<T>(name, {size});
    sums_[name] = 0;
  }

  template <class T>
  void write(const std::string& name, std::int64_t first, const std::vector<T>& values) {
    file_.write<T>(name, first, values);
    sums_[name] += checksum<T>(first, values);
  }

  /// Makes a dataset of which the ranks hold consecutive stretches.
  template <class T>
  void put(const std::string& name, const std::vector<T>& stretch) {
    create<T>(name, file_.team().total(std::ssize(stretch)));
    write(name, file_.team().exclusive_scan(std::ssize(stretch)), stretch);
  }

  /// Stores the checksums.
  void seal();

 private:
  hdf5::Writer& file_;
  std::map<std::string, std::uint64_t> sums_;
};

/// Of each dataset that it reads, the ranks must read every element once among them.
class SealedReader {
 public:
  explicit SealedReader(const Path& path) : path_(path), file_(path) {}

  const hdf5::Reader& file() const { return file_; }
  std::int64_t size(const std::string& name) const { return file_.extents(name).front(); }

  template <class T>
  std::vector<T> read(const std::string& name, Range elements) {
    std::vector<T> values = file_.read<T>(name, elements);
    sums_[name] += checksum<T>(elements.first, values);
    return values;
  }

  /// Throws an InputError on all ranks if a dataset has changed. Every rank must have read the same
  /// datasets, if only for no elements. Collective.
  void verify(const Team& team) const;

 private:
  Path path_;
  hdf5::Reader file_;
  std::map<std::string, std::uint64_t> sums_;
};

}  // namespace bluecap
