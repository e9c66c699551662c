# itk_python_add_test would need itkTestDriver, and with it all of ITK's file formats.
add_test(NAME GeneralizedInterpolationPythonTest
  COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/test_wrapping.py")
set_tests_properties(GeneralizedInterpolationPythonTest PROPERTIES
  ENVIRONMENT "PYTHONPATH=${ITK_BINARY_DIR}/Wrapping/Generators/Python"
  LABELS "GeneralizedInterpolation;Python")
