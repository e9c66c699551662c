set(DOCUMENTATION "Generalized interpolation with MOMS and other piecewise-polynomial kernels: \
interpolators, their prefilter, and vectorised resampling filters.")

itk_module(GeneralizedInterpolation
  ENABLE_SHARED
  DEPENDS
    ITKCommon
    ITKDisplacementField
    ITKImageFunction
    ITKImageGrid
    ITKImageSources
    ITKMetricsv4
    ITKRegistrationCommon
    ITKSpatialObjects
    ITKTransform
  TEST_DEPENDS
    ITKGoogleTest
    ITKOptimizers
    ITKOptimizersv4
    ITKPDEDeformableRegistration
    ITKRegistrationMethodsv4
  DESCRIPTION "${DOCUMENTATION}"
  EXCLUDE_FROM_DEFAULT
)
