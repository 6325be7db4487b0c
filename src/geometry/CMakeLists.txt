bluecap_layer()
target_link_libraries(bluecap_geometry PUBLIC bluecap_base)
