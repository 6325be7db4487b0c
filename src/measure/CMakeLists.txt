bluecap_layer()
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
target_link_libraries(bluecap_measure PUBLIC bluecap_density bluecap_parallel
                      PRIVATE PkgConfig::fftw PkgConfig::highway)
