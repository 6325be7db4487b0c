bluecap_layer()
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
target_include_directories(bluecap_base SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
