bluecap_layer()
pkg_check_modules(geos REQUIRED IMPORTED_TARGET geos>=3.10)
target_link_libraries(bluecap_geometry PUBLIC bluecap_base PRIVATE PkgConfig::geos)
