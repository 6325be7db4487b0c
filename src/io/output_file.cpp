#include "io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <cstring>
#include <optional>
#include <random>

namespace bluecap {

OutputFile::OutputFile(const Path& path, Writers writers) : name_(path) {
  std::error_code ignored;
  target_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path), ignored);
  if (target_.empty()) target_ = path;
  const auto status = std::filesystem::status(target_, ignored);
  if (exists(status) && !is_regular_file(status)) {
    throw Error(fmt::format("cannot write {}: it is {}", name_.string(),
                            is_directory(status) ? "a folder" : "not a regular file"));
  }
  if (exists(status) && access(target_.c_str(), W_OK) != 0) fail();

  // A short, plain name, whatever the user's: MPI-IO gives a colon a meaning, and limits the length.
  const std::string unique = writers == Writers::many ? fmt::format("{}", std::random_device()()) : "";
  temporary_ = target_.parent_path() /
               fmt::format(".bluecap-{}.partial", digest(target_.filename().string() + unique));
  unlink(temporary_.c_str());
  descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ < 0) return;
  close(descriptor_);
  unlink(temporary_.c_str());
}

void OutputFile::fail() const {
  throw Error(fmt::format("cannot write {}: {}", name_.string(),
                          errno == ENOENT ? "its folder does not exist" : std::strerror(errno)));
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void OutputFile::reserve(std::uint64_t size) {
  while (fallocate(descriptor_, 0, 0, static_cast<off_t>(size)) != 0 && errno != EOPNOTSUPP &&
         errno != ENOSYS) {
    if (errno != EINTR) fail();
  }
}

void OutputFile::commit() {
  if (fsync(descriptor_) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  close(descriptor_);
  descriptor_ = -1;
  if (const int folder = open(target_.parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0) {
    fsync(folder);  // some file systems cannot, and the file is whole either way
    close(folder);
  }
}

void write_file(const Path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void check_writable(const Path& path) {
  std::optional<OutputFile> probe;
  try {
    probe.emplace(path);
  } catch (const Error& error) {
    throw InputError(error.what());
  }
  probe->reserve(1);
}

void check_extension(const Path& path, std::span<const std::string_view> extensions) {
  if (std::ranges::find(extensions, extension_of(path)) != extensions.end()) return;
  throw InputError(fmt::format("{}: the extension picks the format, and must be one of {}", path.string(),
                               fmt::join(extensions, " ")));
}

}  // namespace bluecap
