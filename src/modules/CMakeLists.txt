# See io/module.hpp.
find_package(TIFF REQUIRED)
find_package(OpenEXR 3 REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)

add_custom_target(bluecap_modules)
function(bluecap_module name library)
  add_library(bluecap_${name} MODULE ${name}.cpp)
  bluecap_configure(bluecap_${name})
  set_target_properties(bluecap_${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bluecap
                        INSTALL_RPATH_USE_LINK_PATH ON)
  target_link_options(bluecap_${name} PRIVATE LINKER:--as-needed)
  target_link_libraries(bluecap_${name} PRIVATE bluecap_io fmt::fmt ${library})
  install(TARGETS bluecap_${name} DESTINATION lib/bluecap)
  add_dependencies(bluecap_modules bluecap_${name})
endfunction()

bluecap_module(cairo PkgConfig::cairo)
bluecap_module(exr OpenEXR::OpenEXR)
target_sources(bluecap_exr PRIVATE exr_layers.cpp)
bluecap_module(tiff TIFF::TIFF)

# These are left out where their library is missing.
function(bluecap_optional_module name package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${package})
  if(${name}_FOUND)
    bluecap_module(${name} PkgConfig::${name})
  else()
    message(STATUS "No ${package}, so the module '${name}' is left out")
  endif()
endfunction()

bluecap_optional_module(webp libwebpdemux)
bluecap_optional_module(heif libheif>=1.12)
bluecap_optional_module(pixbuf gdk-pixbuf-2.0)
bluecap_optional_module(svg librsvg-2.0>=2.52)
bluecap_optional_module(assimp assimp>=5.2)
