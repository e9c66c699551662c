# Image and transform files, in and out.
ginterp_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
add_library(ginterp-io STATIC ${sources})
ginterp_configure_target(ginterp-io)
target_include_directories(ginterp-io PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(ginterp-io
  PUBLIC GeneralizedInterpolation::Core PRIVATE ginterp-itk)

# A shared ITK does not hand on its own copies of these libraries, which we call directly.
foreach(library IN ITEMS gdcmCommon gdcmDSED ITKniftiio)
  if(TARGET ${library})
    target_link_libraries(ginterp-io PRIVATE ${library})
  endif()
endforeach()
