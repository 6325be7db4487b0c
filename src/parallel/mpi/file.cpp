#include "parallel/mpi/file.hpp"

#include <array>
#include <bluecap/error.hpp>
#include <cerrno>
#include <cstring>

namespace bluecap {
namespace {

constexpr std::size_t bytes_at_once = 1 << 30;  // MPI counts are int

/// The ranks can still talk after a file has failed, so they can agree on the error.
void check_file(int status) {
  if (status != MPI_SUCCESS) throw Error(mpi_error_text(status));
}

class MpiFile : public Transport::File {
 public:
  MpiFile(MPI_Comm communicator, const char* path) {
    check_file(MPI_File_open(communicator, path, MPI_MODE_RDWR, MPI_INFO_NULL, &file_));
  }

  void write(std::int64_t offset, std::span<const std::byte> bytes) override {
    for (std::size_t done = 0; done < bytes.size(); done += bytes_at_once) {
      const auto count = static_cast<int>(std::min(bytes.size() - done, bytes_at_once));
      MPI_Status outcome{};
      int written = 0;
      errno = 0;
      const int status = MPI_File_write_at(file_, offset + static_cast<MPI_Offset>(done), &bytes[done], count,
                                           MPI_BYTE, &outcome);
      const int cause = errno != 0 ? errno : EIO;
      if (errno == 0) check_file(status);  // or else the system's cause says more
      if (status == MPI_SUCCESS) check_file(MPI_Get_count(&outcome, MPI_BYTE, &written));
      if (written != count) throw Error(std::strerror(cause));  // Open MPI may call a failed write a success
    }
  }

  void close() override {
    const int synced = MPI_File_sync(file_);
    const int closed = MPI_File_close(&file_);
    check_file(synced != MPI_SUCCESS ? synced : closed);
  }

  void discard() noexcept override { MPI_File_close(&file_); }

 private:
  MPI_File file_ = MPI_FILE_NULL;
};

}  // namespace

std::string mpi_error_text(int status) {
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  int started = 0;
  if (MPI_Initialized(&started) != MPI_SUCCESS || started == 0 ||
      MPI_Error_string(status, text.data(), &length) != MPI_SUCCESS)
    return "error " + std::to_string(status);
  return {text.data(), static_cast<std::size_t>(length)};
}

std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, const char* path) {
  return std::make_unique<MpiFile>(communicator, path);
}

}  // namespace bluecap
