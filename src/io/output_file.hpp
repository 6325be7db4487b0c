#pragma once

#include <functional>
#include <span>
#include <vector>

#include "io/input_file.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// An output appears whole or not at all, because a temporary file is written, synced and then renamed. Where
/// the file system allows, that file has no name until it needs one. Nothing is then left if this process is
/// killed, as it is when another rank ends the job. Failures throw an Error that names the output.
class OutputFile {
 public:
  enum class Writers {
    many,  ///< Other processes may write the same file, so their temporary files are left alone.
    one,   ///< No other does, so the temporary files that killed processes left are removed.
  };

  explicit OutputFile(const Path& path, Writers writers = Writers::many);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Gives the file its temporary name and returns that, for libraries that open the file themselves.
  const Path& temporary();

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
  bool has_name_ = false;
};

/// This guards a file that several ranks write. If this rank has to end the job, it first removes the
/// temporary file, which the root would have no time to do.
class RemovedOnAbort {
 public:
  explicit RemovedOnAbort(const Path& path);
  RemovedOnAbort(const RemovedOnAbort&) = delete;
  RemovedOnAbort& operator=(const RemovedOnAbort&) = delete;
  ~RemovedOnAbort();
};

void write_file(const Path& path, std::string_view bytes);

/// Throws an InputError unless the file can be made.
void check_writable(const Path& path);

/// A path to an existing file that is short and has no colon, for as long as this lives. MPI-IO overruns a
/// buffer on a long path, and takes what comes before a colon for a kind of file system.
class ShortPath {
 public:
  explicit ShortPath(const Path& file);
  ShortPath(const ShortPath&) = delete;
  ShortPath& operator=(const ShortPath&) = delete;
  ~ShortPath();

  const Path& path() const { return path_; }

 private:
  int folder_;
  Path path_;
};

/// Throws an InputError unless the name has one of the extensions.
void check_extension(const Path& path, std::span<const std::string_view> extensions);

/// These stand in for std::filesystem's, whose iterators end the process if they run out of memory.

/// Empty if the folder cannot be read.
std::vector<Path> entries_in_folder(const Path& folder);

/// Removes a file, or a folder with all that it holds, as far as it can. It follows no link.
void remove_tree(const Path& path);

/// Items that the ranks hold, in the order of the ranks, between a header and a footer.
struct FileSection {
  std::string header;
  std::int64_t count = 0;  ///< On this rank.
  std::function<void(Range, std::string&)> encode = {};
  std::string footer = {};
};

/// Each rank encodes its own items a block at a time, and the root writes, so no rank holds the whole file.
/// Collective.
void write_in_turn(const Team& team, const Path& path, const std::vector<FileSection>& sections);

}  // namespace bluecap
