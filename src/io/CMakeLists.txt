bluecap_layer()
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "bluecap needs HDF5 built with MPI. Set HDF5_ROOT to such a build.")
endif()
# A shared HDF5 may bring a network stack for remote files. On Debian that is 30 libraries, which every rank
# would load. The linker takes from the archive only what is used. Debian's archive cannot go into a shared
# object, such as the Python extension.
option(BLUECAP_STATIC_HDF5 "Link HDF5's archive, if there is one beside its shared library" ON)
set(hdf5_libraries ${HDF5_C_LIBRARIES})
string(REGEX REPLACE "\\.so$" ".a" hdf5_archive "${HDF5_C_LIBRARY_hdf5}")
if(BLUECAP_STATIC_HDF5 AND EXISTS "${hdf5_archive}")
  list(REMOVE_ITEM hdf5_libraries ${HDF5_C_LIBRARY_hdf5})
  set(hdf5 $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${hdf5_archive},${HDF5_C_LIBRARY_hdf5}>)
  set_property(TARGET HDF5::HDF5 PROPERTY INTERFACE_LINK_LIBRARIES ${hdf5} ${hdf5_libraries} MPI::MPI_C)
endif()
find_package(PNG REQUIRED)
find_package(JPEG REQUIRED)
pkg_check_modules(exif REQUIRED IMPORTED_TARGET libexif)
pkg_check_modules(minizip REQUIRED IMPORTED_TARGET minizip)
target_compile_definitions(bluecap_io PRIVATE BLUECAP_VERSION="${PROJECT_VERSION}")
target_link_libraries(bluecap_io PUBLIC bluecap_geometry bluecap_parallel
                      PRIVATE HDF5::HDF5 PNG::PNG JPEG::JPEG PkgConfig::exif PkgConfig::minizip ${CMAKE_DL_LIBS})
