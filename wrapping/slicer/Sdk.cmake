# What Slicer's build tree would tell an extension, for the package slicer-core-sdk. That has Slicer's ITK, but none of
# the files that lay out an extension. Its SlicerConfig.cmake needs VTK's development files, which PyPI does not have.
get_filename_component(libraries "${Slicer_DIR}/../content/third_party" ABSOLUTE)
list(APPEND CMAKE_PREFIX_PATH "${libraries}")
file(GLOB ITK_DIR "${libraries}/lib/cmake/ITK-*")
# ITK's configuration would look for VTK, although we do not ask for its bridge.
set(itk_options -DITKVtkGlue_LOADED:BOOL=ON)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  string(APPEND CMAKE_CXX_FLAGS " -D_GLIBCXX_USE_CXX11_ABI=0")
endif()

set(GINTERP_VTK_PREFIX "" CACHE PATH "An installation of the same version of VTK as Slicer's, for its headers and wrappers")
if(GINTERP_VTK_PREFIX)
  get_filename_component(wheel "${Slicer_DIR}/../../vtkmodules" ABSOLUTE)
  set(VTK_DIR "${CMAKE_BINARY_DIR}/vtk-of-wheel")
  file(GLOB versions "${GINTERP_VTK_PREFIX}/lib/cmake/vtk-*/vtk-config-version.cmake")
  file(COPY ${versions} DESTINATION "${VTK_DIR}")
  configure_file(VtkOfWheel.cmake.in "${VTK_DIR}/vtk-config.cmake" @ONLY)
endif()

file(STRINGS "${Slicer_DIR}/../_version.py" version REGEX "version.*= *.[0-9]+\\.[0-9]+\\.")
string(REGEX MATCH "[0-9]+\\.[0-9]+" version "${version}")
set(Slicer_LIB_DIR "lib/Slicer-${version}")
set(Slicer_CLIMODULES_BIN_DIR "${Slicer_LIB_DIR}/cli-modules")
set(Slicer_QTSCRIPTEDMODULES_LIB_DIR "${Slicer_LIB_DIR}/qt-scripted-modules")
set(Slicer_INSTALL_QTSCRIPTEDMODULES_LIB_DIR "${Slicer_QTSCRIPTEDMODULES_LIB_DIR}")
set(Slicer_INSTALL_LIB_DIR "${Slicer_LIB_DIR}")
set(Slicer_INSTALL_CLIMODULES_BIN_DIR "${Slicer_CLIMODULES_BIN_DIR}")

# The extensions manager takes the extension's name from this file's.
file(CONFIGURE OUTPUT "${PROJECT_NAME}.s4ext" CONTENT "\
scm local
scmurl ${PROJECT_NAME}
depends ${EXTENSION_DEPENDS}
homepage ${EXTENSION_HOMEPAGE}
contributors ${EXTENSION_CONTRIBUTORS}
category ${EXTENSION_CATEGORY}
iconurl ${EXTENSION_ICONURL}
description ${EXTENSION_DESCRIPTION}
enabled 1
")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${PROJECT_NAME}.s4ext" DESTINATION "share/Slicer-${version}")
install(FILES "${EXTENSION_LICENSE_FILE}" DESTINATION "share/Slicer-${version}")

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_FILE_NAME "${PROJECT_NAME}-Slicer-${version}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
