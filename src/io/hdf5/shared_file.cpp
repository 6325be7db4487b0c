#include "io/hdf5/shared_file.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <exception>
#include <fstream>
#include <limits>

#include "parallel/rendezvous.hpp"

namespace bluecap::hdf5 {
namespace {

constexpr double patience = 5;  // seconds for which a rank that has failed waits for the others

}  // namespace

/// To close the file is collective. So a rank that is alone here leaves it open, and goes on to report its
/// error.
SharedFile::~SharedFile() {
  if (file_ && all_arrive(rescue_, patience)) file_->discard();
}

void SharedFile::open(const Path& path) {
  // Before the collective call, in which a rank that could not see the file would leave the others waiting.
  team_.together([&] {
    if (!std::fstream(path_.emplace(path).path()))
      throw Error(fmt::format("rank {} cannot open it; all hosts must share its folder", team_.rank()));
  });
  std::exception_ptr failure;
  try {
    file_ = team_.transport().open(path_ ? path_->path().c_str() : "");
  } catch (const Error&) {
    failure = std::current_exception();
  }
  const auto report = [&] {
    if (failure) std::rethrow_exception(failure);
  };
  // A rank that fails all the same throws alone, if the others do not come out.
  if (!all_arrive(team_, failure ? patience : std::numeric_limits<double>::infinity())) report();
  team_.together(report);
}

/// Each rank's stretch is contiguous, so a collective write would gain little; and it may hang if one fails.
void SharedFile::write(std::int64_t offset, std::span<const std::byte> bytes) {
  team_.together([&] { file_->write(offset, bytes); });
}

void SharedFile::close() {
  const std::unique_ptr<Transport::File> file = std::move(file_);
  team_.together([&] { file->close(); });  // it communicates, but throws only when that is over
}

}  // namespace bluecap::hdf5
