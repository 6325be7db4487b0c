# Without libFuzzer the source is only compiled, so that it cannot rot.
if(BLUECAP_FUZZ)
  add_executable(fuzz fuzz.cpp)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz OBJECT fuzz.cpp)
endif()
bluecap_configure(fuzz COLD)
target_link_libraries(fuzz PRIVATE bluecap_batch)
