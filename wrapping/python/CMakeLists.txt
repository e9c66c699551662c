# The Python package. After an ordinary build it can be imported from <build>/python; pip installs it.
if(Python3_EXECUTABLE AND NOT Python_EXECUTABLE)
  set(Python_EXECUTABLE "${Python3_EXECUTABLE}")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "${Python_EXECUTABLE} lacks nanobind; install it with pip, or set GINTERP_BUILD_PYTHON=OFF.")
endif()

set(package "${PROJECT_BINARY_DIR}/python/ginterp")
ginterp_sources(sources src)
nanobind_add_module(ginterp-python NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
ginterp_configure_target(ginterp-python)
target_include_directories(ginterp-python PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_compile_definitions(ginterp-python PRIVATE GINTERP_VERSION="${PROJECT_VERSION}")
target_link_libraries(ginterp-python PRIVATE ginterp-transform-files Threads::Threads)
set_target_properties(ginterp-python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # The loops over pixels are all in the core.
  target_compile_options(ginterp-python PRIVATE -O1)
endif()

if(SKBUILD)
  install(TARGETS ginterp-python LIBRARY DESTINATION ginterp COMPONENT python)
  if(NOT GINTERP_AS_ITK_MODULE)
    # Two functions for the package `itk`. ITK's own wrapping writes files of the same names, with every class.
    install(DIRECTORY for_itk/ DESTINATION itk COMPONENT python FILES_MATCHING PATTERN "*.py")
  endif()
else()
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/ginterp" ginterp/*.py*
    ginterp/compat/*.py ginterp/_lazy/*.py)
  file(MAKE_DIRECTORY "${package}/compat" "${package}/_lazy")
  foreach(file IN LISTS files)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/ginterp/${file}" "${package}/${file}" SYMBOLIC COPY_ON_ERROR)
  endforeach()
  # The stub is kept in the sources, so that mypy needs no build, and a wheel can be built for another processor.
  add_custom_target(ginterp-stub
    COMMAND "${Python_EXECUTABLE}" -B -m nanobind.stubgen --quiet --import "${PROJECT_BINARY_DIR}/python"
      --module ginterp._core --pattern-file stub-patterns.txt --output-file ginterp/_core.pyi
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" DEPENDS ginterp-python VERBATIM)
  if(GINTERP_PYTHON_DIR)
    install(DIRECTORY ginterp DESTINATION "${GINTERP_PYTHON_DIR}")
    install(TARGETS ginterp-python LIBRARY DESTINATION "${GINTERP_PYTHON_DIR}/ginterp")
    ginterp_find_libraries_from(ginterp-python "${GINTERP_PYTHON_DIR}/ginterp")
  endif()
endif()
