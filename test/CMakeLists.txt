if(TARGET GeneralizedInterpolation::Core)
  find_package(GTest REQUIRED)
  set(core GeneralizedInterpolation::Core)
  if(GINTERP_WITH_ITK)
    set(with_itk ginterp-itk)
  endif()
else()
  # As a module of ITK, which brings GoogleTest.
  itk_module_test()
  set(core GeneralizedInterpolation)
  set(with_itk ${core} ${GeneralizedInterpolation-Test_LIBRARIES})
endif()
if(TARGET GTest::gtest)
  set(gtest GTest::gtest GTest::gtest_main)
else()
  set(gtest GTest::GTest GTest::Main)
endif()
include(GoogleTest)

set(GINTERP_TEST_IMAGES "" CACHE PATH "Folder with barbara.png, boat.png, baboon.png and peppers.png (optional)")

function(ginterp_configure_test name)
  ginterp_configure_target(${name})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # The hot loops are in the library; optimising the tests would only slow their build.
    ginterp_compile_quickly(${name})
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_FLAGS MATCHES "sanitize=address")
      # The arithmetic is in the library too. Here, UBSan would check mostly ITK, whose neighbourhood metric fails it.
      target_compile_options(${name} PRIVATE -fno-sanitize=undefined)
    endif()
  endif()
endfunction()

# ginterp_add_gtest(<name> FOLDERS <folder>... LIBRARIES <library>...): one test program from whole folders.
function(ginterp_add_gtest name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;LIBRARIES")
  ginterp_sources(sources ${arg_FOLDERS})
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  ginterp_configure_test(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON) # most of the time goes to GoogleTest's and ITK's headers
  target_include_directories(${name} PRIVATE
    "${GeneralizedInterpolation_SOURCE_DIR}/src" "${GeneralizedInterpolation_SOURCE_DIR}/test")
  target_compile_definitions(${name} PRIVATE
    GINTERP_TEST_IMAGES="${GINTERP_TEST_IMAGES}" GINTERP_MRI_DIR="${GINTERP_MRI_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} ${gtest})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS GeneralizedInterpolation)
endfunction()

ginterp_require_core_dependencies()

ginterp_add_gtest(ginterp-core-tests FOLDERS kernels engine fuzz LIBRARIES ${core} hwy::hwy)
set_source_files_properties(kernels/file/KernelFileTest.cxx PROPERTIES
  COMPILE_DEFINITIONS GINTERP_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
if(with_itk)
  ginterp_add_gtest(ginterp-itk-tests FOLDERS itk LIBRARIES ${with_itk} hwy::hwy)
endif()

if(TARGET GeneralizedInterpolationVTK)
  add_subdirectory(vtk)
endif()
if(NOT TARGET ginterp AND NOT TARGET ginterp-python)
  return()
endif()

# The interpreter needs the packages in requirements.txt.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
if(TARGET ginterp)
  set(program "GINTERP=$<TARGET_FILE:ginterp>")
endif()
if(TARGET ginterp AND TARGET ginterp-python)
  add_executable(ginterp-run-filter frontends/RunFilter.cxx)
  ginterp_configure_test(ginterp-run-filter)
  target_link_libraries(ginterp-run-filter PRIVATE ${with_itk} nlohmann_json::nlohmann_json)
  list(APPEND program "GINTERP_RUN_FILTER=$<TARGET_FILE:ginterp-run-filter>")
  if(TARGET ginterp-run-reslice)
    list(APPEND program "GINTERP_RUN_RESLICE=$<TARGET_FILE:ginterp-run-reslice>")
  endif()
endif()
if(TARGET ginterp AND TARGET ginterp-plugin)
  if(GINTERP_HAS_ISAL)
    list(APPEND program GINTERP_HAS_ISAL=1)
  endif()
  # An ITK program that knows nothing of us, and the same with the factory linked in.
  ginterp_sources(sources plugin/jobs)
  add_library(ginterp-stock-jobs OBJECT ${sources})
  add_executable(ginterp-stock-host plugin/StockHost.cxx)
  add_executable(ginterp-factory-host plugin/FactoryHost.cxx)
  target_link_libraries(ginterp-stock-jobs PUBLIC ginterp-itk)
  target_link_libraries(ginterp-stock-host PRIVATE ginterp-stock-jobs)
  target_link_libraries(ginterp-factory-host PRIVATE ginterp-stock-jobs GeneralizedInterpolation)
  foreach(target IN ITEMS ginterp-stock-jobs ginterp-stock-host ginterp-factory-host)
    ginterp_configure_test(${target})
  endforeach()
endif()
set(pytest "${CMAKE_COMMAND}" -E env "GINTERP_BUILD_DIR=${PROJECT_BINARY_DIR}" ${program}
  "GINTERP_TEST_IMAGES=${GINTERP_TEST_IMAGES}" "GINTERP_MRI_DIR=${GINTERP_MRI_DIR}" "CXX=${CMAKE_CXX_COMPILER}"
  "PYTHONPATH=${PROJECT_BINARY_DIR}/python" "${Python3_EXECUTABLE}" -B -m pytest)

if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  # Python is not built with the sanitizer, so it must load the run-time libraries before our extension.
  foreach(library IN ITEMS libasan.so libstdc++.so)
    execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-file-name=${library}
      OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preload "${path} ")
  endforeach()
  set(hosting_extension "LD_PRELOAD=${preload}" ASAN_OPTIONS=detect_leaks=0)
endif()

# One test for each of these folders of Python tests. They are the longest, so they start first.
function(ginterp_add_pytests)
  foreach(folder IN LISTS ARGN)
    add_test(NAME ${folder} COMMAND ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
    set_tests_properties(${folder} PROPERTIES COST 100)
    if(hosting_extension AND folder MATCHES "^(python|frontends)$")
      set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${hosting_extension}")
    endif()
  endforeach()
endfunction()

if(TARGET ginterp)
  ginterp_add_pytests(examples cli io papers)
  # Measures the papers' tables and the figures in docs/accuracy.md again, and rewrites the pages.
  add_custom_target(papers COMMAND ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/papers" --update
    DEPENDS ginterp USES_TERMINAL VERBATIM)

  # Only the preset `fuzz` can link it.
  add_executable(ginterp-file-parsers EXCLUDE_FROM_ALL io/fuzz/FileParsers.cxx)
  ginterp_configure_target(ginterp-file-parsers)
  target_link_libraries(ginterp-file-parsers PRIVATE ginterp-io ginterp-itk -fsanitize=fuzzer)

  # Never built: it tells the linter how the examples are compiled.
  file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/*.cxx"
    "${PROJECT_SOURCE_DIR}/examples/quickstart/*.cxx")
  add_library(ginterp-example-sources OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(ginterp-example-sources PRIVATE ${with_itk})
  ginterp_configure_target(ginterp-example-sources)
endif()
if(TARGET ginterp-itk AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  add_subdirectory(module)
endif()
if(TARGET ginterp-python)
  ginterp_add_pytests(python)
endif()
if(TARGET ginterp-run-filter)
  ginterp_add_pytests(frontends)
endif()
if(TARGET ginterp-stock-host)
  ginterp_add_pytests(plugin)
endif()
