if(TARGET GeneralizedInterpolation::Core)
  find_package(GTest REQUIRED)
  set(core GeneralizedInterpolation::Core)
  if(GINTERP_WITH_ITK)
    set(with_itk GeneralizedInterpolation::GeneralizedInterpolation)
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

# ginterp_add_gtest(<name> FOLDERS <folder>... LIBRARIES <library>...): one test program from whole folders.
function(ginterp_add_gtest name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;LIBRARIES")
  ginterp_sources(sources ${arg_FOLDERS})
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  ginterp_configure_target(${name})
  target_include_directories(${name} PRIVATE
    "${GeneralizedInterpolation_SOURCE_DIR}/src" "${GeneralizedInterpolation_SOURCE_DIR}/test")
  target_compile_definitions(${name} PRIVATE
    GINTERP_TEST_IMAGES="${GINTERP_TEST_IMAGES}" GINTERP_MRI_DIR="${GINTERP_MRI_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} ${gtest})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # The hot loops are in the library; optimising the tests would only slow their build.
    target_compile_options(${name} PRIVATE -O0)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS GeneralizedInterpolation)
endfunction()

ginterp_require_core_dependencies()

ginterp_add_gtest(ginterp-core-tests FOLDERS kernels engine fuzz LIBRARIES ${core} hwy::hwy)
set_source_files_properties(kernels/KernelFileTest.cxx PROPERTIES
  COMPILE_DEFINITIONS GINTERP_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
if(with_itk)
  ginterp_add_gtest(ginterp-itk-tests FOLDERS itk LIBRARIES ${with_itk})
endif()

if(TARGET ginterp)
  foreach(folder IN ITEMS cli papers examples)
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
      add_subdirectory(${folder})
    endif()
  endforeach()
endif()
