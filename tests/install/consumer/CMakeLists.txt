cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(BLUECAP_URL)
  include(FetchContent)
  FetchContent_Declare(bluecap GIT_REPOSITORY ${BLUECAP_URL} GIT_TAG main)
  FetchContent_MakeAvailable(bluecap)
else()
  find_package(bluecap 1 REQUIRED)
endif()

foreach(program alone on_ranks released released_1_1)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE bluecap::bluecap)
endforeach()

# The headers of an imported target would count as the system's, whose warnings are hidden.
foreach(program released released_1_1)
  set_target_properties(${program} PROPERTIES NO_SYSTEM_FROM_IMPORTED ON)
  target_compile_options(${program} PRIVATE -Wall -Wextra -Werror)
endforeach()
