bluecap_layer()
target_link_libraries(bluecap_solver PUBLIC bluecap_density bluecap_parallel PRIVATE PkgConfig::highway)
# Packing a few scalars into vectors only stalls the loops over cells, which have vector code of their own.
target_compile_options(bluecap_solver PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
