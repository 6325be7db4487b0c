#pragma once

#include <memory>
#include <optional>

#include "base/record.hpp"
#include "io/hdf5/handle.hpp"
#include "io/output_file.hpp"
#include "parallel/team.hpp"

namespace bluecap::hdf5 {

inline constexpr std::int64_t format_version = 1;

class SharedFile;

/// Writes one HDF5 file from all ranks. Every operation is collective, and fails on all of them together.
/// The file appears only with commit().
///
/// Only the root calls HDF5, which lays the file out; the ranks write their elements at the offsets that it
/// gives. HDF5's own parallel driver would wait for ever if one rank failed to write its part of the
/// metadata.
class Writer {
 public:
  /// Sets the root attributes format, format_version and version.
  Writer(Team team, const Path& path, OutputFile::Writers writers = OutputFile::Writers::many);
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  ~Writer();

  const Team& team() const { return team_; }

  /// Every rank gives the same. Unset values, and names that the object has already, are left out.
  void set_attributes(const std::string& object, const Record& attributes);

  /// An attribute of a few numbers, which every rank gives.
  template <class T>
  void set_list(const std::string& object, const std::string& name, const std::vector<T>& values) {
    set_list(object, name, element_of<T>(), std::ssize(values), values.data());
  }

  void create_group(const std::string& name);

  /// Makes a dataset, and any groups above it.
  template <class T>
  void create(const std::string& name, const Extents& extents) {
    create(name, extents, element_of<T>(), sizeof(T));
  }

  /// Writes elements from `first` on, counted in row-major order. A rank may have none.
  template <class T>
  void write(const std::string& name, std::int64_t first, std::span<const T> values) {
    write(name, element_of<T>(), sizeof(T), first, std::as_bytes(values));
  }

  /// Makes a dataset of which the ranks hold consecutive stretches.
  template <class T>
  void put(const std::string& name, const Extents& extents, const std::vector<T>& stretch) {
    create<T>(name, extents);
    write<T>(name, team_.exclusive_scan(std::ssize(stretch)), stretch);
  }

  /// Makes a dataset that every rank holds whole.
  template <class T>
  void put_whole(const std::string& name, const Extents& extents, const std::vector<T>& values) {
    create<T>(name, extents);
    write<T>(name, 0, team_.is_root() ? values : std::span<const T>());
  }

  template <class T>
  void put_list(const std::string& name, const std::vector<T>& values) {
    put_whole(name, {std::ssize(values)}, values);
  }

  /// Copies the top-level objects and root attributes of another file that this one lacks. The team must
  /// be of one rank.
  void absorb(const Path& other);

  void commit();

 private:
  void create(const std::string& name, const Extents& extents, Element element, std::int64_t element_size);
  void write(const std::string& name, Element element, std::int64_t element_size, std::int64_t first,
             std::span<const std::byte> bytes);
  void set_list(const std::string& object, const std::string& name, Element element, std::int64_t count,
                const void* values);
  void reserve(std::int64_t more);
  void attempt(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const;

  Team team_;
  Path path_;
  RemovedOnAbort guard_{path_};
  std::optional<OutputFile> output_;    ///< On the root.
  std::unique_ptr<SharedFile> shared_;  ///< If there are several ranks.
  std::int64_t reserved_ = 0;
  int write_error_ = 0;  ///< An errno that HDF5 was not told of.
  Handle file_;          ///< On the root.
};

}  // namespace bluecap::hdf5

namespace bluecap {

/// The program's.
std::string version();

}  // namespace bluecap
