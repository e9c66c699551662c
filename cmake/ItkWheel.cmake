# The conventional wheel of a remote module: ITK's wrapping in the package `itk`, beside the package `ginterp`.
if(NOT GINTERP_AS_ITK_MODULE OR NOT ITK_WRAP_PYTHON)
  message(FATAL_ERROR "ITK_DIR is no build tree with ITK_WRAP_PYTHON=ON. For the plain wheel, leave it out.")
endif()
set(BUILD_TESTING OFF CACHE BOOL "")
set(PY_SITE_PACKAGES_PATH . CACHE STRING "Relative to the wheel" FORCE)
set(WRAP_ITK_INSTALL_COMPONENT_IDENTIFIER PythonWheel CACHE STRING "As in pyproject.toml" FORCE)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD OFF) # Each file that SWIG writes defines the same names.
include("${CMAKE_CURRENT_LIST_DIR}/ItkModule.cmake")

add_library(GeneralizedInterpolation::Core ALIAS GeneralizedInterpolation)
add_subdirectory(src/io/transform)
add_subdirectory(wrapping/python)
