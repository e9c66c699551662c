# For rattler-build: the library, the command, the plug-in and the Python package.
package:
  name: itk-generalizedinterpolation
  version: 0.1.0

source:
  path: ../..

build:
  script:
    - if: unix
      then:
        - cmake --preset release ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX="$PREFIX" -DGINTERP_WITH_VTK=OFF
            -DGINTERP_BUILD_PYTHON=ON -DPython_EXECUTABLE="$PYTHON" -DGINTERP_PYTHON_DIR="$SP_DIR"
        - cmake --build build/release --target install --parallel "$CPU_COUNT"
      else:
        - cmake --preset release %CMAKE_ARGS% -DCMAKE_INSTALL_PREFIX="%LIBRARY_PREFIX%" -DGINTERP_WITH_VTK=OFF
            -DGINTERP_BUILD_PYTHON=ON -DPython_EXECUTABLE="%PYTHON%" -DGINTERP_PYTHON_DIR="%SP_DIR%"
        - cmake --build build/release --target install --parallel %CPU_COUNT%

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake
    - ninja
  host:
    - cli11
    - eigen
    - hdf5
    - isa-l
    - libhwy
    - libitk-devel
    - libjpeg-turbo
    - libtiff
    - nanobind
    - nlohmann_json
    - python
    - zlib
  run:
    # The plug-in needs the very ITK that it was built with.
    - ${{ pin_compatible("libitk", upper_bound="x.x.x") }}
    - numpy >=1.25
    - python

tests:
  - script:
      - ginterp kernel omoms3 --at 0.5
      - if: linux
        then: ginterp plugin --check ginterp
      - python -c "import ginterp, numpy; assert ginterp.resize(numpy.ones((4, 4)), 8).shape == (8, 8)"

about:
  summary: Sharp and fast resampling of medical images for ITK, Python and the command line
  license: Apache-2.0
  license_file: LICENSE
