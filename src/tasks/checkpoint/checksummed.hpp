#pragma once

#include <bit>
#include <map>

#include "base/random.hpp"
#include "io/hdf5/reader.hpp"
#include "io/hdf5/writer.hpp"
#include "parallel/state.hpp"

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
class ChecksummedWriter : public StateWriter {
 public:
  explicit ChecksummedWriter(hdf5::Writer& file) : file_(file) {}

  const Team& team() const override { return file_.team(); }
  void put_counters(std::span<const std::int64_t> counters) override {
    counters_.assign(counters.begin(), counters.end());
  }
  std::span<const std::int64_t> counters() const { return counters_; }

  void write(const std::string& name, std::int64_t size, std::int64_t first, Elements elements) override {
    std::visit(
        [&]<class T>(std::span<const T> values) {
          if (!sums_.contains(name)) file_.create<T>(name, {size});
          file_.write<T>(name, first, values);
          sums_[name] += checksum<T>(first, values);
        },
        elements);
  }

  void store_checksums();

 private:
  hdf5::Writer& file_;
  std::vector<std::int64_t> counters_;
  std::map<std::string, std::uint64_t> sums_;
};

/// Of each dataset that it reads, the ranks must read every element once among them.
class ChecksummedReader : public StateReader {
 public:
  ChecksummedReader(Team team, const Path& path) : team_(std::move(team)), path_(path), file_(path) {}

  const hdf5::Reader& file() const { return file_; }
  const Team& team() const override { return team_; }
  void set_counters(std::vector<std::int64_t> counters) { counters_ = std::move(counters); }
  std::span<const std::int64_t> counters() const override { return counters_; }
  bool has(const std::string& name) const override { return file_.has(name); }
  std::int64_t size(const std::string& name) const override { return file_.extents(name).front(); }

  void read_into(const std::string& name, std::int64_t first, Elements elements) override {
    std::visit(
        [&]<class T>(std::span<T> values) {
          std::ranges::copy(file_.read<T>(name, {first, first + std::ssize(values)}), values.begin());
          sums_[name] += checksum<T>(first, values);
        },
        elements);
  }

  void verify() const override;

 private:
  Team team_;
  std::vector<std::int64_t> counters_;
  Path path_;
  hdf5::Reader file_;
  std::map<std::string, std::uint64_t> sums_;
};

}  // namespace bluecap
