# The module has a folder to itself, because Slicer tries every program in a folder of modules.
set(GINTERP_SLICER_MODULE_DIR "${CMAKE_INSTALL_LIBDIR}/GeneralizedInterpolation/cli-modules" CACHE STRING
  "Where to install the 3D Slicer module, relative to the prefix")

# Slicer reads the description from a file beside the program, or else asks the program for it.
configure_file(GeneralizedResample.xml GeneralizedResample.xml @ONLY)
file(READ "${CMAKE_CURRENT_BINARY_DIR}/GeneralizedResample.xml" description)
file(CONFIGURE OUTPUT Description.inc CONTENT "R\"xml(@description@)xml\"\n" @ONLY)

add_executable(GeneralizedResample GeneralizedResample.cxx)
target_include_directories(GeneralizedResample PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
ginterp_link_front_end(GeneralizedResample "${GINTERP_SLICER_MODULE_DIR}" COMPONENT Slicer)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/GeneralizedResample.xml" DESTINATION "${GINTERP_SLICER_MODULE_DIR}"
  COMPONENT Slicer)

# An extension brings the library that Slicer lacks.
ginterp_require_core_dependencies()
get_target_property(type hwy::hwy TYPE)
if(GINTERP_AS_SLICER_EXTENSION AND type STREQUAL "SHARED_LIBRARY" AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.21)
  install(IMPORTED_RUNTIME_ARTIFACTS hwy::hwy
    LIBRARY COMPONENT Slicer RUNTIME DESTINATION "${GINTERP_SLICER_MODULE_DIR}" COMPONENT Slicer)
endif()
