# The plain CMake build, against an installed ITK or none.
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
if(top_level)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
endif()

option(GINTERP_BUILD_CLI "Build the ginterp command" ${top_level})
option(GINTERP_BUILD_TESTS "Build the tests" OFF)
option(GINTERP_BUILD_BENCHMARKS "Build the benchmarks" OFF)

add_subdirectory(src)
add_library(GeneralizedInterpolation::Core ALIAS GeneralizedInterpolationCore)

if(GINTERP_WITH_ITK)
  # The ITK classes are templates, so this target only carries usage requirements.
  add_library(GeneralizedInterpolation INTERFACE)
  add_library(GeneralizedInterpolation::GeneralizedInterpolation ALIAS GeneralizedInterpolation)
  target_link_libraries(GeneralizedInterpolation INTERFACE GeneralizedInterpolationCore)
  include("${PROJECT_SOURCE_DIR}/cmake/UseItk.cmake")
  ginterp_use_itk(GeneralizedInterpolation)
  if(GINTERP_BUILD_CLI)
    add_subdirectory(src/cli)
    add_subdirectory(wrapping/slicer/GeneralizedResample)
  endif()
endif()

if(GINTERP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(GINTERP_BUILD_BENCHMARKS)
  add_subdirectory(test/benchmark)
endif()

include("${PROJECT_SOURCE_DIR}/cmake/Install.cmake")
