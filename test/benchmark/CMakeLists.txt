find_package(benchmark REQUIRED)
ginterp_require_core_dependencies()

ginterp_sources(sources .)
if(NOT TARGET GeneralizedInterpolationVTK)
  message(STATUS "VTK is not installed, so the benchmark leaves it out")
  list(FILTER sources EXCLUDE REGEX "/Vtk[^/]*$")
endif()

add_executable(ginterp-benchmark ${sources})
ginterp_configure_target(ginterp-benchmark)
target_include_directories(ginterp-benchmark PRIVATE "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/test")
target_compile_definitions(ginterp-benchmark PRIVATE
  GINTERP_MRI_DIR="${GINTERP_MRI_DIR}" GINTERP_BENCHMARK_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(ginterp-benchmark PRIVATE GeneralizedInterpolation benchmark::benchmark hwy::hwy
  $<TARGET_NAME_IF_EXISTS:GeneralizedInterpolationVTK>)
