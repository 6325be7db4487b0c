bluecap_layer()
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)
target_include_directories(bluecap_measure SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
target_link_libraries(bluecap_measure PUBLIC bluecap_density bluecap_parallel
                      PRIVATE PkgConfig::fftw PkgConfig::highway Eigen3::Eigen)
