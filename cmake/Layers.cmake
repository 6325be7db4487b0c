# The flags of every target of the project.
function(bluecap_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # No fused multiply-add unless the code asks for one: results are the same on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno
                         $<$<BOOL:${BLUECAP_WERROR}>:-Werror> $<$<CONFIG:>:-O2>)
  # GCC 12 warns falsely of overlap inside std::string (its bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(BLUECAP_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

# Makes the current folder the library bluecap_<folder>. Its headers are reached as "<folder>/x.hpp"
# through a link of their own, so only a target that links the layer can include them.
function(bluecap_layer)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  add_library(bluecap_${name} STATIC ${sources})
  bluecap_configure(bluecap_${name})
  target_include_directories(bluecap_${name} PUBLIC ${root} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(bluecap_${name} PRIVATE fmt::fmt TBB::tbb)
endfunction()
