bluecap_layer(COLD)
find_package(tomlplusplus 3 REQUIRED)
target_link_libraries(bluecap_batch PUBLIC bluecap_tasks PRIVATE tomlplusplus::tomlplusplus)
