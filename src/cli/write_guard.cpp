// If one rank fails to write its part of a file's metadata, HDF5 skips a barrier there, and all ranks wait
// for ever inside it. Nothing in its interface reports that failure. So the program stands between HDF5 and
// MPI, by MPI's profiling interface, and ends the job. No output or checkpoint has been replaced at that
// point.
#include <mpi.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

int MPI_File_write_at(MPI_File file, MPI_Offset offset, const void* items, int count, MPI_Datatype type,
                      MPI_Status* status) {
  MPI_Status outcome{};
  int written = 0;
  errno = 0;
  if (PMPI_File_write_at(file, offset, items, count, type, &outcome) == MPI_SUCCESS)
    MPI_Get_count(&outcome, type, &written);
  if (written != count) {
    std::fprintf(stderr, "bluecap: cannot write an HDF5 file: %s\n", std::strerror(errno != 0 ? errno : EIO));
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  if (status != MPI_STATUS_IGNORE) *status = outcome;
  return MPI_SUCCESS;
}
