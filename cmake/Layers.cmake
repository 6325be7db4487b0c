# The compiler's flags, and the standard headers, which are compiled once for all the targets.
function(bluecap_set_flags target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # No fused multiply-add unless the code asks for one: results are the same on every processor.
  # Programs too are compiled with -fPIC, as a precompiled header serves only one kind of code.
  target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off -fno-math-errno -fPIC -pthread
                         $<$<BOOL:${BLUECAP_WERROR}>:-Werror> $<$<CONFIG:>:-O2>)
  # In a unity build a name would shadow those of other files, so there GCC checks local names alone. The
  # linter compiles each file by itself, and checks all.
  target_compile_options(${target} PRIVATE
                         $<IF:$<BOOL:${BLUECAP_UNITY}>,$<$<CXX_COMPILER_ID:GNU>:-Wshadow=local>,-Wshadow>)
  # GCC 12 warns falsely of overlap and overflow inside std::string (its bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-stringop-overflow>)
  # GCC 13 and later take any reference that a function returns for one to its temporary arguments.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-dangling-reference>)
  # Vector code is compiled for AVX-512, for AVX2 and for any processor, and not for the SSE levels between.
  target_compile_definitions(${target} PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)")
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE OFF
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(${target} PRIVATE fmt::fmt)
  # The precompiled header and the united files name no absolute path, so a compiler's cache serves any checkout.
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  if(BLUECAP_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

add_library(bluecap_precompiled OBJECT ${PROJECT_SOURCE_DIR}/cmake/precompiled.cpp)
bluecap_set_flags(bluecap_precompiled)
target_precompile_headers(bluecap_precompiled PRIVATE <cmake/precompiled.hpp>)

# Compiles the files of each folder as one, so that the templates that they share are compiled once. That
# halves the build, and is why a folder's unnamed namespaces must not have a name in common. Files with vector
# code stay apart, as Highway includes them again for each kind of processor. CMake's own UNITY_BUILD would
# write absolute paths.
function(bluecap_unite target)
  get_target_property(sources ${target} SOURCES)
  set(units)
  set(groups)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source)
    file(STRINGS ${source} vector_code REGEX "hwy/foreach_target.h")
    get_source_file_property(apart ${source} SKIP_UNITY_BUILD_INCLUSION)
    if(vector_code OR apart)
      list(APPEND units ${source})
      continue()
    endif()
    get_source_file_property(group ${source} UNITY_GROUP)
    if(NOT group)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
    endif()
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    if(NOT group IN_LIST groups)
      list(APPEND groups ${group})
      set(text_of_${group} "")
    endif()
    string(APPEND text_of_${group} "#include \"${source}\"\n")
  endforeach()
  foreach(group ${groups})
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/unity/${target}-${group}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${text_of_${group}}")
    list(APPEND units ${unit})
  endforeach()
  set_target_properties(${target} PROPERTIES SOURCES "${units}")
endfunction()

# Every target of the project calls this. COLD is for code that only directs the work, where a release
# build saves the compiler's time by optimising less.
function(bluecap_configure target)
  bluecap_set_flags(${target})
  target_precompile_headers(${target} REUSE_FROM bluecap_precompiled)
  if(COLD IN_LIST ARGN AND NOT BLUECAP_SANITIZE)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  if(BLUECAP_UNITY)
    # At the end of the folder, when the sources have their properties.
    cmake_language(EVAL CODE "cmake_language(DEFER CALL bluecap_unite ${target})")
  endif()
endfunction()

# Lets libFuzzer see which branches of a target its inputs take. The precompiled header was made without that.
function(bluecap_guide_fuzzer target)
  if(BLUECAP_FUZZ)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    set_target_properties(${target} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

# Makes the current folder the library bluecap_<folder>. Its headers are reached as "<folder>/x.hpp"
# through a link of their own, so only a target that links the layer can include them.
#
# Each subfolder that is named after PARTS becomes the objects bluecap_<subfolder>, which the layer may link. So the
# flags of MPI and HDF5 reach no other file, and the builds with and without MPI share the rest in a compiler's cache.
function(bluecap_layer)
  cmake_parse_arguments(layer "" "" PARTS ${ARGN})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  foreach(part ${layer_PARTS})
    file(GLOB part_sources CONFIGURE_DEPENDS ${part}/*.cpp)
    list(REMOVE_ITEM sources ${part_sources})
    add_library(bluecap_${part} OBJECT EXCLUDE_FROM_ALL ${part_sources})
    bluecap_configure(bluecap_${part})
    target_include_directories(bluecap_${part} PRIVATE $<TARGET_PROPERTY:bluecap_${name},INTERFACE_INCLUDE_DIRECTORIES>)
  endforeach()
  add_library(bluecap_${name} STATIC ${sources})
  bluecap_configure(bluecap_${name} ${layer_UNPARSED_ARGUMENTS})
  target_include_directories(bluecap_${name} PUBLIC ${root} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(bluecap_${name} PRIVATE TBB::tbb)
  # With the sanitizers' checks even operator[] is too large for Clang to inline, which slows the inner loops.
  if(BLUECAP_SANITIZE AND name MATCHES "^(geometry|density|solver|samplers|measure)$")
    target_compile_options(bluecap_${name} PRIVATE "$<$<CXX_COMPILER_ID:Clang>:SHELL:-mllvm -inline-threshold=600>")
  endif()
  if(name MATCHES "^(geometry|io|tasks|batch)$")  # the layers that the parsers run in
    bluecap_guide_fuzzer(bluecap_${name})
  endif()
endfunction()
