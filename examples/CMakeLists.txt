# A project of its own, built against the installed package:
#   cmake -S examples -B build/examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build/examples
cmake_minimum_required(VERSION 3.18)
project(GeneralizedInterpolationExamples LANGUAGES C CXX)

find_package(GeneralizedInterpolation REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cxx)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} GeneralizedInterpolation::GeneralizedInterpolation)
endforeach()
