# The build as a module of ITK: inside its source tree, or against its build tree.
set(GeneralizedInterpolation_LIBRARIES GeneralizedInterpolation)

# Whoever links the static library links Highway too.
find_package(hwy 1.0.3 QUIET CONFIG)
if(hwy_FOUND AND NOT ITK_LIBRARY_BUILD_TYPE STREQUAL "SHARED")
  set(GeneralizedInterpolation_EXPORT_CODE_BUILD "
if(NOT TARGET hwy::hwy)
  find_package(hwy REQUIRED CONFIG HINTS \"${hwy_DIR}\")
endif()")
  set(GeneralizedInterpolation_EXPORT_CODE_INSTALL "${GeneralizedInterpolation_EXPORT_CODE_BUILD}")
endif()
set(HWY_ENABLE_INSTALL OFF CACHE BOOL "")

if(ITK_SOURCE_DIR)
  itk_module_impl()
else()
  list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
  include(ITKModuleExternal)
endif()
