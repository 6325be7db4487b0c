bluecap_layer()
target_link_libraries(bluecap_samplers PUBLIC bluecap_solver PRIVATE bluecap_measure PkgConfig::highway)
