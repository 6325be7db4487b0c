# Defines HDF5::HDF5: parallel in the MPI build, and serial in the other.
set(HDF5_PREFER_PARALLEL ${BLUECAP_MPI})
# HDF5's compiler wrapper, which CMake asks first, fails in a folder with a space in its name.
if(PROJECT_BINARY_DIR MATCHES " ")
  if(BLUECAP_MPI)
    pkg_check_modules(debian_hdf5 QUIET hdf5-openmpi)
  else()
    pkg_check_modules(debian_hdf5 QUIET hdf5-serial)
  endif()
  list(APPEND CMAKE_LIBRARY_PATH ${debian_hdf5_LIBRARY_DIRS})
  list(APPEND CMAKE_INCLUDE_PATH ${debian_hdf5_INCLUDE_DIRS})
endif()
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(BLUECAP_MPI AND NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "bluecap needs HDF5 built with MPI. Set HDF5_ROOT to such a build, or BLUECAP_MPI to OFF.")
elseif(HDF5_IS_PARALLEL AND NOT BLUECAP_MPI)
  message(FATAL_ERROR "BLUECAP_MPI=OFF needs HDF5 built without MPI, such as Debian's libhdf5-dev. Set HDF5_ROOT to "
                      "such a build, in a fresh build folder.")
endif()
if(BLUECAP_MPI)
  target_link_libraries(HDF5::HDF5 INTERFACE MPI::MPI_C)  # its headers include MPI's
endif()

# A shared HDF5 may bring a network stack for remote files. On Debian that is 30 libraries, which every rank
# would load. The linker takes from the archive only what is used.
option(BLUECAP_STATIC_HDF5 "Link HDF5's archive, if there is one beside its shared library" ON)
string(REGEX REPLACE "\\.so$" ".a" hdf5_archive "${HDF5_C_LIBRARY_hdf5}")
if(NOT BLUECAP_STATIC_HDF5 OR NOT EXISTS "${hdf5_archive}")
  return()
endif()
set(hdf5_needs ${HDF5_C_LIBRARIES})
list(REMOVE_ITEM hdf5_needs ${HDF5_C_LIBRARY_hdf5})
set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
set(hdf5_in_shared_object ${HDF5_C_LIBRARY_hdf5})

if(BLUECAP_MPI)
  list(APPEND hdf5_needs MPI::MPI_C)
else()
  # Here the Python extension gets a hidden copy too, which no h5py can meet, if the archive can go into it.
  cmake_path(GET hdf5_archive FILENAME archive_name)
  set(hide LINKER:--exclude-libs=${archive_name} LINKER:--wrap=stdout LINKER:--wrap=stderr)
  set(streams ${CMAKE_CURRENT_LIST_DIR}/hdf5_streams.c)
  try_compile(hdf5_can_hide ${CMAKE_CURRENT_BINARY_DIR}/hdf5_check SOURCES ${streams} COMPILE_DEFINITIONS -fPIC
              LINK_OPTIONS -shared LINKER:--undefined=H5Fcreate ${hide} LINK_LIBRARIES ${hdf5_archive})
  if(hdf5_can_hide)
    add_library(bluecap_hdf5_streams STATIC ${streams})
    set_target_properties(bluecap_hdf5_streams PROPERTIES POSITION_INDEPENDENT_CODE ON)
    set(hdf5_in_shared_object ${hdf5_archive})
    list(PREPEND hdf5_needs $<$<NOT:${in_program}>:bluecap_hdf5_streams>)
    target_link_options(bluecap_hdf5_streams INTERFACE ${hide})
  endif()
endif()
set_property(TARGET HDF5::HDF5 PROPERTY INTERFACE_LINK_LIBRARIES
             $<IF:${in_program},${hdf5_archive},${hdf5_in_shared_object}> ${hdf5_needs})
