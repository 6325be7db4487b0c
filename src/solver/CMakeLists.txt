bluecap_layer()
target_link_libraries(bluecap_solver PUBLIC bluecap_density bluecap_parallel PRIVATE PkgConfig::highway)
