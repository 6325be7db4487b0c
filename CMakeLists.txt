cmake_minimum_required(VERSION 3.22)
project(bluecap VERSION 1.0.0 LANGUAGES C CXX DESCRIPTION "Makes and measures blue-noise point sets")

option(BLUECAP_PROGRAM "Build the program as well as the library" ${PROJECT_IS_TOP_LEVEL})
option(BLUECAP_TESTS "Build the tests and the benchmarks" OFF)
option(BLUECAP_WERROR "Treat compiler warnings as errors" OFF)
option(BLUECAP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

add_subdirectory(src)
if(BLUECAP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
