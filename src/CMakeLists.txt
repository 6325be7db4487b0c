# A layer uses only those before it.
foreach(layer geometry parallel density solver samplers measure io tasks batch cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${layer}/CMakeLists.txt)
    add_subdirectory(${layer})
  endif()
endforeach()
