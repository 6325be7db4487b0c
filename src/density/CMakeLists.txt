bluecap_layer()
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)
target_link_libraries(bluecap_density PUBLIC bluecap_geometry PRIVATE bluecap_parallel PkgConfig::highway PkgConfig::muparser)
