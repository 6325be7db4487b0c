#pragma once

#include "base/record.hpp"
#include "io/hdf5/handle.hpp"
#include "io/input_file.hpp"

namespace bluecap::hdf5 {

Extents extents_of(Id dataset);

/// Reads an HDF5 file on one rank. Failures throw an InputError that names the file.
class Reader {
 public:
  /// Refuses a bluecap file of a later format.
  explicit Reader(Path path);

  Id id() const { return file_; }
  bool has(const std::string& name) const;
  /// Whether a dataset in a group exists. It throws if the group is a link into a missing file.
  bool has_in_group(const std::string& name) const;
  std::vector<std::string> top_level() const;

  /// The paths of the datasets of numbers that have one to three axes, and of the links to other files.
  std::vector<std::string> arrays() const;

  /// Those that hold one number, flag or text.
  Record attributes(const std::string& object) const;

  /// Those of one attribute, of any shape. There are none if it is missing.
  std::vector<double> numbers(const std::string& object, const std::string& name) const;

  /// Refuses a dataset that claims more elements than the file can hold, that needs a missing filter, or that
  /// is in a missing file, wholly or as a part of a virtual one.
  Extents extents(const std::string& name) const;

  /// A stretch of a dataset's elements, counted in row-major order.
  template <class T>
  std::vector<T> read(const std::string& name, Range elements) const {
    std::vector<T> values(elements.size());
    read(name, element_of<T>(), elements, values.data());
    return values;
  }

  /// All the elements of a dataset, which must be [count, width].
  template <class T>
  std::vector<T> read_rows(const std::string& name, std::int64_t width) const {
    return read<T>(name, {0, width * count_rows(name, width)});
  }

  std::int64_t count_rows(const std::string& name, std::int64_t width) const;

 private:
  void read(const std::string& name, Element element, Range elements, void* values) const;
  void require_readable(const std::string& name) const;
  /// Throws unless every part of a virtual dataset can be read. Returns the size in bytes of the parts'
  /// files.
  double require_virtual_parts(const std::string& name) const;
  void attempt(std::string_view what, const std::function<void()>& work) const;

  Path path_;
  Handle file_;
};

}  // namespace bluecap::hdf5
