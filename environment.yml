# Everything that builds the library, the command, the VTK classes and the Python package, on any system.
name: ginterp
channels:
  - conda-forge
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - cli11
  - eigen
  - gtest
  - isa-l
  - libhwy
  - libitk-devel
  - libtiff
  - nlohmann_json
  - vtk >=9.7
  - python >=3.10
  - nanobind
  - numpy
  - pip
