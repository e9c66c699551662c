ginterp_add_gtest(ginterp-vtk-tests FOLDERS filters LIBRARIES GeneralizedInterpolation::VTK hwy::hwy)
if(GINTERP_WITH_ITK)
  target_sources(ginterp-vtk-tests PRIVATE AgainstItkTest.cxx)
  target_link_libraries(ginterp-vtk-tests PRIVATE ginterp-itk)
endif()

add_executable(ginterp-run-reslice RunReslice.cxx)
ginterp_configure_test(ginterp-run-reslice)
target_link_libraries(ginterp-run-reslice PRIVATE GeneralizedInterpolation::VTK nlohmann_json::nlohmann_json)

if(TARGET ginterp-vtk-python)
  # Debian's VTK is in the system's Python, not in the tests' own.
  set(GINTERP_VTK_PYTHON "${Python3_EXECUTABLE}" CACHE FILEPATH "A Python that has this VTK and NumPy, for the tests")
  add_test(NAME vtk-python COMMAND "${GINTERP_VTK_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/test_wrapping.py")
  set_tests_properties(vtk-python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endif()

# test/examples builds and runs the example. This target only tells the linter how it is compiled.
add_library(ginterp-vtk-example OBJECT EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/examples/vtk/RenderSlice.cxx")
target_link_libraries(ginterp-vtk-example PRIVATE GeneralizedInterpolation::VTK)

if(NOT VTK_RenderingImage_FOUND OR NOT VTK_RenderingOpenGL2_FOUND)
  message(STATUS "This VTK cannot render, so vtkImageResliceMapper goes untested")
  return()
endif()
set(rendering VTK::RenderingImage VTK::RenderingOpenGL2)
target_sources(ginterp-vtk-tests PRIVATE MapperTest.cxx)
target_link_libraries(ginterp-vtk-tests PRIVATE ${rendering})
vtk_module_autoinit(TARGETS ginterp-vtk-tests MODULES ${rendering})
find_program(GINTERP_XVFB_RUN xvfb-run)
if(GINTERP_XVFB_RUN)
  add_test(NAME vtk-rendering COMMAND "${GINTERP_XVFB_RUN}" -a $<TARGET_FILE:ginterp-vtk-tests> --gtest_filter=VtkMapper.*)
  # Under AddressSanitizer: the OpenGL driver keeps a few blocks when it is unloaded.
  set_tests_properties(vtk-rendering PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endif()
