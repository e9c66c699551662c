# The VTK classes, over the core. They need no ITK.
ginterp_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
add_library(GeneralizedInterpolationVTK ${sources})
add_library(GeneralizedInterpolation::VTK ALIAS GeneralizedInterpolationVTK)
ginterp_configure_target(GeneralizedInterpolationVTK)
target_include_directories(GeneralizedInterpolationVTK PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(GeneralizedInterpolationVTK PUBLIC GeneralizedInterpolationCore VTK::ImagingCore)
set_target_properties(GeneralizedInterpolationVTK PROPERTIES
  EXPORT_NAME VTK POSITION_INDEPENDENT_CODE ON WINDOWS_EXPORT_ALL_SYMBOLS ON)
