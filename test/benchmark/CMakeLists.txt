find_package(benchmark REQUIRED)
ginterp_require_core_dependencies()

ginterp_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
if(NOT TARGET GeneralizedInterpolationVTK)
  message(STATUS "VTK is not installed, so the benchmark leaves it out")
  list(FILTER sources EXCLUDE REGEX "/Vtk[^/]*$")
endif()

# What the benchmark shares with the registration study.
set(shared Scenes.cxx registration/Methods.cxx registration/Pairs.cxx)
list(TRANSFORM shared PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
list(REMOVE_ITEM sources ${shared} "${CMAKE_CURRENT_SOURCE_DIR}/registration/Study.cxx")
add_library(ginterp-scenes OBJECT ${shared})
ginterp_configure_target(ginterp-scenes)
target_include_directories(ginterp-scenes PUBLIC "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/test")
target_link_libraries(ginterp-scenes PUBLIC GeneralizedInterpolation)
target_compile_definitions(ginterp-scenes PUBLIC GINTERP_MRI_DIR="${GINTERP_MRI_DIR}")

add_executable(ginterp-benchmark ${sources})
ginterp_configure_target(ginterp-benchmark)
target_link_libraries(ginterp-benchmark PRIVATE ginterp-scenes benchmark::benchmark hwy::hwy
  $<TARGET_NAME_IF_EXISTS:GeneralizedInterpolationVTK>)
target_compile_definitions(ginterp-benchmark PRIVATE GINTERP_BENCHMARK_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

if(TARGET ginterp-cli) # for its charts
  add_executable(ginterp-registration-study EXCLUDE_FROM_ALL registration/Study.cxx)
  ginterp_configure_target(ginterp-registration-study)
  target_link_libraries(ginterp-registration-study PRIVATE ginterp-scenes ginterp-cli)
endif()
