bluecap_layer()
target_link_libraries(bluecap_parallel PUBLIC bluecap_geometry MPI::MPI_CXX PRIVATE Boost::mpi Boost::serialization)
