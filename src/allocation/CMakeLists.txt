# The program and the Python extension replace operator new. The library leaves that to its users, and the
# sanitizers bring their own.
add_library(bluecap_allocation INTERFACE)
if(NOT BLUECAP_SANITIZE)
  target_sources(bluecap_allocation INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/operator_new.cpp)
endif()
