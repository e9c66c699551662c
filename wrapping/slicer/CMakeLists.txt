# The 3D Slicer extension. Configure this folder, or the top of the repository, with -DSlicer_DIR=<Slicer's build tree>.
cmake_minimum_required(VERSION 3.18...3.25)
project(GeneralizedInterpolation LANGUAGES C CXX)
get_filename_component(repository "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)

set(EXTENSION_HOMEPAGE "file://${repository}/docs/slicer.md" CACHE STRING "Where the extension's page is published")
set(EXTENSION_ICONURL "file://${CMAKE_CURRENT_SOURCE_DIR}/GeneralizedInterpolation.png" CACHE STRING
  "Where its icon is published")
set(EXTENSION_SCREENSHOTURLS "")
set(EXTENSION_CATEGORY "Filtering")
set(EXTENSION_CONTRIBUTORS "The GeneralizedInterpolation developers")
set(EXTENSION_DESCRIPTION "Sharp and fast resampling of volumes and label maps, with MOMS and designed kernels.")
set(EXTENSION_DEPENDS "NA")
set(EXTENSION_LICENSE_FILE "${repository}/LICENSE")
set(EXTENSION_README_FILE "${repository}/docs/slicer.md")

find_package(Slicer REQUIRED)
include(${Slicer_USE_FILE})

# The module is a plain program, which registers ITK's file formats itself. It is built as a project of its own, out of
# reach of the settings above, against Slicer's ITK. That project downloads the libraries that the system lacks.
include(ExternalProject)
if(NOT WIN32)
  set(plugin ginterp-plugin)
endif()
ExternalProject_Add(inner
  SOURCE_DIR "${repository}"
  BINARY_DIR "${CMAKE_BINARY_DIR}/inner-build"
  CMAKE_CACHE_ARGS
    "-DCMAKE_BUILD_TYPE:STRING=Release"
    "-DCMAKE_C_COMPILER:FILEPATH=${CMAKE_C_COMPILER}"
    "-DCMAKE_CXX_COMPILER:FILEPATH=${CMAKE_CXX_COMPILER}"
    "-DCMAKE_OSX_ARCHITECTURES:STRING=${CMAKE_OSX_ARCHITECTURES}"
    "-DCMAKE_OSX_DEPLOYMENT_TARGET:STRING=${CMAKE_OSX_DEPLOYMENT_TARGET}"
    "-DITK_DIR:PATH=${ITK_DIR}"
    "-DGINTERP_AS_ITK_MODULE:BOOL=OFF"
    "-DGINTERP_WITH_ISAL:BOOL=OFF"
    "-DGINTERP_SLICER_MODULE_DIR:STRING=${Slicer_CLIMODULES_BIN_DIR}"
  BUILD_COMMAND "${CMAKE_COMMAND}" --build . --config Release --target GeneralizedResample ${plugin}
  BUILD_ALWAYS ON
  INSTALL_COMMAND "${CMAKE_COMMAND}" --install . --config Release --component Slicer --prefix "${CMAKE_BINARY_DIR}"
    COMMAND "${CMAKE_COMMAND}" --install . --config Release --component Plugin --prefix "${CMAKE_BINARY_DIR}")

install(DIRECTORY "${CMAKE_BINARY_DIR}/${Slicer_CLIMODULES_BIN_DIR}/" DESTINATION "${Slicer_INSTALL_CLIMODULES_BIN_DIR}"
  USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries)
# Slicer does not look for ITK factories in this folder, so the plug-in is off until a user names it.
install(DIRECTORY "${CMAKE_BINARY_DIR}/lib/GeneralizedInterpolation/plugin"
  DESTINATION "${Slicer_INSTALL_ROOT}lib/GeneralizedInterpolation"
  USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries OPTIONAL)

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
