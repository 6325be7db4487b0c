#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace bluecap {

/// Reads a ZIP archive as NumPy writes one: stored or deflated, with ZIP64's sizes past 2 GiB. The minizip of
/// Debian 12 misreads those, and its libzip would bring OpenSSL into the wheel. Failures throw an InputError
/// that names the source.
class ZipArchive {
 public:
  struct Member {
    std::string name;
    std::uint64_t size = 0;
    std::uint64_t packed_size = 0;
    std::uint64_t offset = 0;  ///< Of its local header.
    std::uint64_t method = 0;
    std::uint64_t checksum = 0;
    bool encrypted = false;
  };
  /// Gives `count` bytes of the archive from `first`, all of which it has.
  using Read = std::function<std::string(std::uint64_t first, std::uint64_t count)>;

  ZipArchive(Read read, std::uint64_t size, std::string source);

  const std::vector<Member>& members() const { return members_; }
  std::string extract(const Member& member) const;

 private:
  void require(bool condition) const;
  std::string bytes_at(std::uint64_t first, std::uint64_t count) const;
  std::uint64_t field(std::string_view record, std::size_t at, std::size_t width) const;
  std::string directory() const;
  void widen(Member& member, std::string_view extras) const;
  std::string inflated(const Member& member, std::uint64_t first) const;

  Read read_;
  std::uint64_t size_;
  std::string source_;
  std::vector<Member> members_;
};

}  // namespace bluecap
