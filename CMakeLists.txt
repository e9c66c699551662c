cmake_minimum_required(VERSION 3.18...3.25)
project(GeneralizedInterpolation VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

if(ITK_SOURCE_DIR)
  # Inside ITK's source tree, which adds src/ and test/ itself.
  set(GINTERP_AS_ITK_MODULE ON)
  itk_module_impl()
  return()
endif()

option(GINTERP_WITH_ITK "Build the ITK classes and the command line, not the core alone" ON)
if(GINTERP_WITH_ITK)
  # Debian's ITK loads GDCM's targets, which print a paragraph for each GDCM tool that is not installed.
  set(CMAKE_MESSAGE_LOG_LEVEL NOTICE)
  find_package(ITK 5.2 REQUIRED)
  unset(CMAKE_MESSAGE_LOG_LEVEL)
endif()

if(GINTERP_WITH_ITK AND EXISTS "${ITK_CMAKE_DIR}/ITKModuleExternal.cmake" AND EXISTS "${ITK_DIR}/CMakeCache.txt")
  # Against an ITK build tree. ITKModuleExternal refuses installed trees.
  set(GINTERP_AS_ITK_MODULE ON)
  list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
  include(ITKModuleExternal)
else()
  include(cmake/Standalone.cmake)
endif()
