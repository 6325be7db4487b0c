#include <bluecap/bluecap.hpp>
#include <iostream>

// The last two of three ranks work together, on a communicator of their own.
int main() {
  MPI_Init(nullptr, nullptr);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm pair = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank > 0 ? 0 : MPI_UNDEFINED, 0, &pair);
  if (rank > 0) {
    const bluecap::PointSet points = bluecap::generate({.points = 1024, .seed = 7}, {pair});
    const bluecap::Analysis analysis = bluecap::analyze({points}, {}, {pair});
    if (rank == 2) std::cout << points[0][0] << ' ' << analysis.alpha << '\n';
  }
  MPI_Finalize();
}
