#pragma once

#include <span>

#include "io/input_file.hpp"

namespace bluecap {

/// A file that appears whole or not at all: it is written under a temporary name, synced and renamed.
/// Failures throw an Error that names the file.
class OutputFile {
 public:
  enum class Writers {
    many,  ///< Other processes may write the same file, so the temporary name is unique.
    one,   ///< The temporary name is fixed, so what a killed process left is taken over.
  };

  explicit OutputFile(const Path& path, Writers writers = Writers::many);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// For libraries that open the file themselves.
  const Path& temporary() const { return temporary_; }

  void write(std::string_view bytes);
  /// Claims disk space up to `size`, so that a full disk shows here and not inside another library.
  void reserve(std::uint64_t size);
  void commit();

 private:
  [[noreturn]] void fail() const;

  Path name_;
  Path target_;  ///< With links followed.
  Path temporary_;
  int descriptor_ = -1;
};

void write_file(const Path& path, std::string_view bytes);

/// Throws an InputError unless the file can be made.
void check_writable(const Path& path);

/// Throws an InputError unless the name has one of the extensions.
void check_extension(const Path& path, std::span<const std::string_view> extensions);

}  // namespace bluecap
