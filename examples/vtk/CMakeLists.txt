cmake_minimum_required(VERSION 3.18)
project(RenderSlice LANGUAGES C CXX)

find_package(VTK REQUIRED COMPONENTS IOImage RenderingImage RenderingOpenGL2)
find_package(GeneralizedInterpolation REQUIRED COMPONENTS VTK)

add_executable(RenderSlice RenderSlice.cxx)
target_link_libraries(RenderSlice PRIVATE GeneralizedInterpolation::VTK ${VTK_LIBRARIES})
vtk_module_autoinit(TARGETS RenderSlice MODULES ${VTK_LIBRARIES})
