# Reads itk-module.cmake and the .wrap files as ITK would, without building ITK. A mistake in either fails the build.
file(GLOB inputs CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/wrapping/*.wrap" "${PROJECT_SOURCE_DIR}/include/itk*")
add_custom_command(OUTPUT WrappedClasses.cxx
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DITK_DIR=${ITK_DIR}" "-DHEADERS=${ITKCommon_INCLUDE_DIRS}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/CheckDependencies.cmake"
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" -P "${CMAKE_CURRENT_SOURCE_DIR}/ExpandWraps.cmake"
  DEPENDS ${inputs} CheckDependencies.cmake ExpandWraps.cmake "${PROJECT_SOURCE_DIR}/itk-module.cmake"
    "${PROJECT_SOURCE_DIR}/wrapping/CMakeLists.txt"
  VERBATIM)
add_library(ginterp-wrapped-classes OBJECT "${CMAKE_CURRENT_BINARY_DIR}/WrappedClasses.cxx")
ginterp_configure_test(ginterp-wrapped-classes)
target_link_libraries(ginterp-wrapped-classes PRIVATE ginterp-itk)
