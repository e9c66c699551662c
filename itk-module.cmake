set(DOCUMENTATION "Generalized interpolation with MOMS and other piecewise-polynomial kernels: \
interpolators, their prefilter, and vectorised resampling filters.")

itk_module(GeneralizedInterpolation
  ENABLE_SHARED
  DEPENDS
    ITKCommon
    ITKDisplacementField
    ITKImageFunction
    ITKImageGrid
    ITKMetricsv4
    ITKRegistrationCommon
    ITKTransform
  TEST_DEPENDS
    ITKGoogleTest
    ITKPDEDeformableRegistration
    ITKRegistrationMethodsv4
  DESCRIPTION "${DOCUMENTATION}"
  EXCLUDE_FROM_DEFAULT
)
