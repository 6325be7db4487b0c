#pragma once

#include <optional>
#include <span>

#include "io/output_file.hpp"
#include "parallel/team.hpp"

namespace bluecap::hdf5 {

/// An existing file into which several ranks write their own bytes, through MPI-IO. Every operation is
/// collective, and throws an Error on all ranks if it fails on any.
class SharedFile {
 public:
  explicit SharedFile(const Team& team) : team_(team), rescue_(team.split(0)) {}
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile();

  void open(const Path& path);
  /// A rank may have no bytes.
  void write(std::int64_t offset, std::span<const std::byte> bytes);
  /// Every node syncs its own part.
  void close();

 private:
  Team team_;
  Team rescue_;  ///< The same ranks, to meet after an error.
  std::optional<ShortPath> path_;
  std::unique_ptr<Transport::File> file_;
};

}  // namespace bluecap::hdf5
