# What a build without root needs from conda-forge. docs/install.md has the commands.
name: bluecap
channels: [conda-forge]
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  # The library
  - openmpi
  - libboost-devel
  - libboost-mpi
  - tbb-devel
  - libhwy
  - fftw
  - muparser
  - geos
  - fmt
  - eigen
  # The program
  - hdf5=*=mpi_openmpi*
  - libpng
  - libjpeg-turbo
  - libexif
  - zlib
  - cli11
  - tomlplusplus
  - nlohmann_json
  # The modules for drawings, TIFF, OpenEXR, WebP and glTF
  - cairo
  - expat  # which cairo.pc names, as it does the next
  - xorg-xorgproto
  - libtiff
  - openexr
  - libwebp-base
  - draco
  # The Python package, and `bluecap report`
  - python
  - pybind11
  - numpy
  - matplotlib-base
  - h5py
