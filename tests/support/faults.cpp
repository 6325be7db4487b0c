// A library for LD_PRELOAD that makes one call fail. BLUECAP_FAULT is "CALL N RANK": the Nth call of that
// kind on that rank, where CALL is allocate, write, sync, rename, link, fallocate, open_unnamed or one of
// MPI's. With "kill", the process is killed in its Nth sync or fallocate. The calls that were made are
// counted in the file BLUECAP_FAULT_COUNT.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

struct Fault {
  std::array<char, 32> call{};
  long nth = 0;
  std::atomic<long> calls = 0;

  Fault() {
    const char* const wanted = std::getenv("BLUECAP_FAULT");
    const char* const own_rank = std::getenv("OMPI_COMM_WORLD_RANK");
    int rank = 0;
    if (wanted == nullptr || std::sscanf(wanted, "%31s %ld %d", call.data(), &nth, &rank) != 3 ||
        rank != (own_rank != nullptr ? std::atoi(own_rank) : 0))
      call = {};
  }
  Fault(const Fault&) = delete;
  Fault& operator=(const Fault&) = delete;
  ~Fault() {
    const char* const path = std::getenv("BLUECAP_FAULT_COUNT");
    if (std::FILE* const file = call[0] != 0 && path != nullptr ? std::fopen(path, "w") : nullptr) {
      std::fprintf(file, "%ld", calls.load());
      std::fclose(file);
    }
  }

  /// With N = -1, every call fails.
  bool strikes(std::string_view kind, int error) {
    if (kind != call.data() || (++calls != nth && nth != -1)) return false;
    errno = error;
    return true;
  }
} fault;

/// Returns whether this is an output or a log, and not a terminal, a pipe, a socket or a file of MPI's own.
/// Linux shows a file that was opened without a name as "#" and its inode.
bool is_own_file(int descriptor) {
  struct stat file {};
  std::array<char, 32> link{};
  std::array<char, 4096> path{};
  std::snprintf(link.data(), link.size(), "/proc/self/fd/%d", descriptor);
  return descriptor > 2 && fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) &&
         readlink(link.data(), path.data(), path.size() - 1) > 0 &&
         (std::string_view(path.data()).ends_with(".partial") ||
          std::string_view(path.data()).find("/#") != std::string_view::npos ||
          std::string_view(path.data()).ends_with(".log"));
}

template <class Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

void* __libc_memalign(std::size_t alignment, std::size_t bytes);

// The program's operator new, which all C++ code uses, calls this.
void* memalign(std::size_t alignment, std::size_t bytes) {
  return fault.strikes("allocate", ENOMEM) ? nullptr : __libc_memalign(alignment, bytes);
}

ssize_t write(int descriptor, const void* bytes, std::size_t count) {
  return is_own_file(descriptor) && fault.strikes("write", ENOSPC)
             ? -1
             : real<decltype(write)>("write")(descriptor, bytes, count);
}

ssize_t pwrite(int descriptor, const void* bytes, std::size_t count, off_t place) {
  return is_own_file(descriptor) && fault.strikes("write", ENOSPC)
             ? -1
             : real<decltype(pwrite)>("pwrite")(descriptor, bytes, count, place);
}

ssize_t pwrite64(int descriptor, const void* bytes, std::size_t count, off_t place) {
  return pwrite(descriptor, bytes, count, place);
}

ssize_t writev(int descriptor, const iovec* parts, int count) {
  return is_own_file(descriptor) && fault.strikes("write", ENOSPC)
             ? -1
             : real<decltype(writev)>("writev")(descriptor, parts, count);
}

int fsync(int descriptor) {
  if (is_own_file(descriptor) && fault.strikes("kill", 0)) std::raise(SIGKILL);
  return is_own_file(descriptor) && fault.strikes("sync", EIO) ? -1
                                                               : real<decltype(fsync)>("fsync")(descriptor);
}

int rename(const char* from, const char* to) noexcept {
  return fault.strikes("rename", EIO) ? -1 : real<int(const char*, const char*)>("rename")(from, to);
}

int linkat(int from_folder, const char* from, int to_folder, const char* to, int flags) noexcept {
  return fault.strikes("link", ENOSPC) ? -1
                                       : real<int(int, const char*, int, const char*, int)>("linkat")(
                                             from_folder, from, to_folder, to, flags);
}

// This takes the place of open(), whose declaration is variadic. It fails as NFS does.
int open_or_fail(const char* path, int flags, mode_t mode) __asm__("open");
int open_or_fail(const char* path, int flags, mode_t mode) {
  return (flags & O_TMPFILE) == O_TMPFILE && fault.strikes("open_unnamed", EOPNOTSUPP)
             ? -1
             : real<decltype(open)>("open")(path, flags, mode);
}

// 524 is what older Lustre gives for a call that it lacks.
int fallocate(int descriptor, int mode, off_t place, off_t length) {
  if (is_own_file(descriptor) && fault.strikes("kill", 0)) std::raise(SIGKILL);
  return fault.strikes("fallocate", 524)
             ? -1
             : real<decltype(fallocate)>("fallocate")(descriptor, mode, place, length);
}

// MPI's arguments are all whole numbers or addresses, which are passed alike. So one list serves every call.
using Word = long;
#define FAILING_MPI_CALL(name)                                                           \
  int P##name(Word, Word, Word, Word, Word, Word, Word, Word, Word);                     \
  int name(Word a, Word b, Word c, Word d, Word e, Word f, Word g, Word h, Word i) {     \
    constexpr int mpi_err_other = 16;                                                    \
    return fault.strikes(#name, 0) ? mpi_err_other : P##name(a, b, c, d, e, f, g, h, i); \
  }
FAILING_MPI_CALL(MPI_Allgather)
FAILING_MPI_CALL(MPI_Allgatherv)
FAILING_MPI_CALL(MPI_Allreduce)
FAILING_MPI_CALL(MPI_Alltoall)
FAILING_MPI_CALL(MPI_Alltoallv)
FAILING_MPI_CALL(MPI_Bcast)
FAILING_MPI_CALL(MPI_Comm_dup)
FAILING_MPI_CALL(MPI_Comm_free)
FAILING_MPI_CALL(MPI_Comm_rank)
FAILING_MPI_CALL(MPI_Comm_set_errhandler)
FAILING_MPI_CALL(MPI_Comm_size)
FAILING_MPI_CALL(MPI_Comm_split)
FAILING_MPI_CALL(MPI_Comm_split_type)
FAILING_MPI_CALL(MPI_File_close)
FAILING_MPI_CALL(MPI_File_open)
FAILING_MPI_CALL(MPI_File_sync)
FAILING_MPI_CALL(MPI_File_write_at)
FAILING_MPI_CALL(MPI_Finalize)
FAILING_MPI_CALL(MPI_Finalized)
FAILING_MPI_CALL(MPI_Get_count)
FAILING_MPI_CALL(MPI_Ibarrier)
FAILING_MPI_CALL(MPI_Init_thread)
FAILING_MPI_CALL(MPI_Initialized)
FAILING_MPI_CALL(MPI_Iprobe)
FAILING_MPI_CALL(MPI_Isend)
FAILING_MPI_CALL(MPI_Probe)
FAILING_MPI_CALL(MPI_Recv)
FAILING_MPI_CALL(MPI_Scan)
FAILING_MPI_CALL(MPI_Send)
FAILING_MPI_CALL(MPI_Test)
FAILING_MPI_CALL(MPI_Type_commit)
FAILING_MPI_CALL(MPI_Type_contiguous)
FAILING_MPI_CALL(MPI_Type_free)
FAILING_MPI_CALL(MPI_Waitall)
}
#pragma GCC visibility pop
