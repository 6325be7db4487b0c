#pragma once

#include <string>
#include <variant>

#include "parallel/team.hpp"

/// The state of an iterative method, as named flat arrays that are spread over a team. It does not depend on
/// the ranks, so any number of them can read what any other number wrote.
namespace bluecap {

class StateWriter {
 public:
  using Elements = std::variant<std::span<const std::int32_t>, std::span<const std::int64_t>,
                                std::span<const float>, std::span<const double>>;

  virtual ~StateWriter() = default;
  virtual const Team& team() const = 0;

  /// A few numbers that every rank has, such as the place in a plan. Once at most.
  virtual void put_counters(std::span<const std::int64_t> counters) = 0;

  /// Writes the elements from `first` on of an array of `size`, which the first call makes. Collective; a
  /// rank may give none.
  virtual void write(const std::string& name, std::int64_t size, std::int64_t first, Elements elements) = 0;

  /// Writes an array of which the ranks hold consecutive stretches. Collective.
  template <class T>
  void put(const std::string& name, const std::vector<T>& stretch) {
    const std::int64_t size = team().total(std::ssize(stretch));
    write(name, size, team().exclusive_scan(std::ssize(stretch)), std::span(stretch));
  }

  /// Writes a value that every rank has, as an array of one. Collective.
  template <class T>
  void put_one(const std::string& name, T value) {
    put(name, std::vector<T>(team().is_root() ? 1 : 0, value));
  }

  /// Leaves a name for StateReader::has to find. Collective.
  void put_mark(const std::string& name) { put_one(name, std::int32_t{0}); }
};

/// Of each array that any rank reads, the ranks must read every element once among them, so that it can be
/// checked. Reading is not collective, and may throw an InputError on one rank alone.
class StateReader {
 public:
  using Elements =
      std::variant<std::span<std::int32_t>, std::span<std::int64_t>, std::span<float>, std::span<double>>;

  virtual ~StateReader() = default;
  virtual const Team& team() const = 0;

  virtual std::span<const std::int64_t> counters() const = 0;
  virtual bool has(const std::string& name) const = 0;
  virtual std::int64_t size(const std::string& name) const = 0;
  virtual void read_into(const std::string& name, std::int64_t first, Elements elements) = 0;

  /// Throws an InputError on all ranks if what was read is damaged. Call it before the values are used. Every
  /// rank must have read from the same arrays, if only no elements. Collective.
  virtual void verify() const = 0;

  template <class T>
  std::vector<T> read(const std::string& name, Range elements) {
    std::vector<T> values(elements.size());
    read_into(name, elements.first, std::span(values));
    return values;
  }

  /// The next `count` elements of an array of which the ranks read consecutive stretches, verified.
  /// Collective.
  template <class T>
  std::vector<T> read_stretch(const std::string& name, std::int64_t count) {
    const std::int64_t first = team().exclusive_scan(count);
    std::vector<T> values;
    team().together([&] { values = read<T>(name, {first, first + count}); });
    verify();
    return values;
  }

  /// All of a small array, verified, for every rank. Collective.
  template <class T>
  std::vector<T> read_whole(const std::string& name) {
    return team().all_gather(read_stretch<T>(name, team().share(size(name)).size()));
  }
};

}  // namespace bluecap
