cmake_minimum_required(VERSION 3.18...3.25)
project(GeneralizedInterpolation VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

if(ITK_SOURCE_DIR AND "${itk-module}" STREQUAL PROJECT_NAME)
  # Inside ITK's source tree, which adds test/ and wrapping/ itself.
  set(GINTERP_AS_ITK_MODULE ON)
  include(cmake/ItkModule.cmake)
  return()
endif()

if(DEFINED Slicer_DIR AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  # As an extension of 3D Slicer, whose index configures the top of a repository. It looks for web addresses in the
  # text of these lines, so they are the ones to fill in before publishing.
  if(NOT DEFINED EXTENSION_ICONURL)
    set(EXTENSION_ICONURL "")
  endif()
  set(EXTENSION_SCREENSHOTURLS "")
  add_subdirectory(wrapping/slicer)
  return()
endif()

option(GINTERP_WITH_ITK "Build the ITK classes and the command line, not the core alone" ON)
if(SKBUILD AND ITK_DIR)
  set(GINTERP_WITH_ITK ON) # the wheel then holds ITK's wrapping of every class too
endif()
if(GINTERP_WITH_ITK)
  # Debian's ITK loads GDCM's targets, which print a paragraph for each GDCM tool that is not installed.
  set(CMAKE_MESSAGE_LOG_LEVEL NOTICE)
  set(GINTERP_ITK_COMPONENTS "" CACHE STRING "The modules of ITK to use; by default all")
  find_package(ITK 5.2 REQUIRED ${GINTERP_ITK_COMPONENTS})
  unset(CMAKE_MESSAGE_LOG_LEVEL)
endif()

# A module is written into ITK's build tree, so it cannot use an installed ITK, and a parent project never gets one.
if(GINTERP_WITH_ITK AND EXISTS "${ITK_CMAKE_DIR}/ITKModuleExternal.cmake" AND EXISTS "${ITK_DIR}/CMakeCache.txt"
   AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  option(GINTERP_AS_ITK_MODULE "Become a module of ITK's build tree, not a package with a command line" ON)
else()
  set(GINTERP_AS_ITK_MODULE OFF)
endif()

if(SKBUILD AND GINTERP_WITH_ITK)
  include(cmake/ItkWheel.cmake)
elseif(GINTERP_AS_ITK_MODULE)
  message(STATUS "Building a module into ${ITK_DIR}. For the package and ginterp, set GINTERP_AS_ITK_MODULE=OFF.")
  include(cmake/ItkModule.cmake)
else()
  include(cmake/Standalone.cmake)
endif()
