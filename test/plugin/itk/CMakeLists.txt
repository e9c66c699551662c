# Those of ITK's own tests that bear on the plug-in and need no downloaded data. SOURCE is ITK's source tree.
cmake_minimum_required(VERSION 3.18)
project(ItksOwnTests LANGUAGES C CXX)
find_package(ITK REQUIRED)
include("${ITK_USE_FILE}")
enable_testing()

set(data /usr/share/doc/insighttoolkit5-examples/examples/Data)
set(pair "${data}/BrainProtonDensitySliceBorder20.png ${data}/BrainProtonDensitySliceBSplined10.png")
set(tests
  itkResampleImageTest itkResampleImageTest4 itkResampleImageTest7 itkResampleImageTest8
  "itkResampleImageTest5 10 five.png" "itkResampleImageTest6 10 six.png"
  itkBSplineInterpolateImageFunctionTest itkBSplineResampleImageFunctionTest
  itkComposeDisplacementFieldsImageFilterTest itkInvertDisplacementFieldImageFilterTest
  itkVectorNeighborhoodOperatorImageFilterTest
  itkMeanSquaresImageToImageMetricv4Test itkCorrelationImageToImageMetricv4Test
  itkMattesMutualInformationImageToImageMetricv4Test itkANTSNeighborhoodCorrelationImageToImageMetricv4Test
  itkObjectToObjectMultiMetricv4Test itkObjectToObjectMultiMetricv4RegistrationTest
  "itkImageToImageMetricv4RegistrationTest 75 0.8 120 0.1 0 0"
  "itkImageToImageMetricv4RegistrationTest 47 1.0 120 0.1 1 0"
  "itkImageToImageMetricv4RegistrationTest 50 1.0 120 0.1 0 1"
  "itkANTSNeighborhoodCorrelationImageToImageRegistrationTest ${pair} neighbourhood.nii.gz 1 1 0.25"
  "itkMattesMutualInformationImageToImageMetricv4RegistrationTest ${pair} mattes.nii.gz 5 0"
  "itkMeanSquaresImageToImageMetricv4RegistrationTest ${pair} squares.nii.gz 2 1"
  "itkSyNImageRegistrationTest 2 ${pair} syn 10 0.5" "itkBSplineSyNImageRegistrationTest 2 ${pair} bsplinesyn 10 0.5"
  itkBSplineScatteredDataPointSetToImageFilterTest4 itkDisplacementFieldToBSplineImageFilterTest
  itkBSplineSmoothingOnUpdateDisplacementFieldTransformTest itkBSplineSyNPointSetRegistrationTest
  itkLabelImageGaussianInterpolateImageFunctionTest
  itkRecursiveGaussianImageFiltersTest itkRecursiveGaussianScaleSpaceTest1
  itkImageToHistogramFilterTest itkRegistrationParameterScalesFromPhysicalShiftTest)

foreach(test IN LISTS tests)
  string(MAKE_C_IDENTIFIER "${test}" name)
  string(REGEX REPLACE "__.*" "" name "${name}")
  separate_arguments(words UNIX_COMMAND "${test}")
  add_test(NAME ${name} COMMAND driver ${words})
  list(GET words 0 function)
  list(APPEND functions ${function})
endforeach()
list(REMOVE_DUPLICATES functions)

# As in ITK's own driver, floating-point traps are on.
set(CMAKE_TESTDRIVER_BEFORE_TESTMAIN "itk::FloatingPointExceptions::Enable();")
create_test_sourcelist(unused driver.cxx ${functions} EXTRA_INCLUDE itkFloatingPointExceptions.h)
list(TRANSFORM functions REPLACE "(.+)" "${SOURCE}/Modules/*/*/test/\\1.cxx")
file(GLOB sources ${functions})
add_executable(driver "${CMAKE_CURRENT_BINARY_DIR}/driver.cxx" ${sources})
target_link_libraries(driver ${ITK_LIBRARIES})
