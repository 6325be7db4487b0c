# A layer uses only those before it. A project that embeds bluecap builds the library alone.
foreach(layer base geometry parallel density solver measure samplers operations api)
  add_subdirectory(${layer})
endforeach()
if(BLUECAP_PROGRAM)
  foreach(layer io modules tasks batch allocation cli python)
    add_subdirectory(${layer})
  endforeach()
endif()
