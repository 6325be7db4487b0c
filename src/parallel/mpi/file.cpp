#include "parallel/mpi/file.hpp"

#include <array>
#include <bluecap/error.hpp>
#include <cerrno>
#include <cstring>

namespace bluecap {
namespace {

constexpr std::size_t bytes_at_once = 1 << 30;  // MPI counts are int

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw Error(std::string(text.data(), length));
}

class MpiFile : public Transport::File {
 public:
  MpiFile(MPI_Comm communicator, const char* path) {
    check_mpi(MPI_File_open(communicator, path, MPI_MODE_RDWR, MPI_INFO_NULL, &file_));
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
      if (status == MPI_SUCCESS) MPI_Get_count(&outcome, MPI_BYTE, &written);
      if (written != count) throw Error(std::strerror(cause));  // Open MPI may call a failed write a success
    }
  }

  void close() override {
    const int synced = MPI_File_sync(file_);
    const int closed = MPI_File_close(&file_);
    check_mpi(synced != MPI_SUCCESS ? synced : closed);
  }

  void discard() noexcept override { MPI_File_close(&file_); }

 private:
  MPI_File file_ = MPI_FILE_NULL;
};

}  // namespace

std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, const char* path) {
  return std::make_unique<MpiFile>(communicator, path);
}

}  // namespace bluecap
