# elastix finds this file through ELASTIX_USER_COMPONENT_DIRS.
add_elxcomponent(GeneralizedInterpolator elxGeneralizedInterpolator.h elxGeneralizedInterpolator.cxx)
if(USE_GeneralizedInterpolator)
  find_package(GeneralizedInterpolation REQUIRED)
  target_link_libraries(GeneralizedInterpolator GeneralizedInterpolation::Core)
endif()
