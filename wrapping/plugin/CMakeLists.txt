# GeneralizedInterpolationFactory as a library for C++ programs, and as a plug-in for those that exist already.
file(GLOB sources CONFIGURE_DEPENDS factory/*.cxx)
add_library(GeneralizedInterpolationFactory STATIC ${sources})
ginterp_configure_target(GeneralizedInterpolationFactory)
set_target_properties(GeneralizedInterpolationFactory PROPERTIES
  EXPORT_NAME Factory POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(GeneralizedInterpolationFactory
  PRIVATE GeneralizedInterpolationCore "$<BUILD_INTERFACE:ginterp-itk>")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Nearly all of this is ITK's own code, for the jobs that are left to it. -O3 would only lengthen its build.
  set(GINTERP_PLUGIN_OPTIMIZATION -O2 CACHE STRING "For the ITK code in the plug-in, in a Release build")
  mark_as_advanced(GINTERP_PLUGIN_OPTIMIZATION)
  target_compile_options(GeneralizedInterpolationFactory PRIVATE "$<$<CONFIG:Release>:${GINTERP_PLUGIN_OPTIMIZATION}>")
  # GCC 16 sees a third index in ITK's 2-D BSplineDecompositionImageFilter.
  set_source_files_properties(factory/Resamplers.cxx PROPERTIES COMPILE_OPTIONS -Wno-array-bounds)
  if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
    ginterp_compile_quickly(GeneralizedInterpolationFactory)
  endif()
endif()
target_link_libraries(GeneralizedInterpolation INTERFACE GeneralizedInterpolationFactory)
install(TARGETS GeneralizedInterpolationFactory EXPORT GeneralizedInterpolationTargets)

get_target_property(itk_type ITKCommon TYPE)
if(WIN32 OR NOT itk_type STREQUAL "SHARED_LIBRARY")
  message(STATUS "The loadable plug-in needs a shared ITK on Linux or macOS, so only its C++ factory is built")
  return()
endif()

# ITK opens every library in the plug-in's folder, so the factory's own lies one level down.
add_library(ginterp-factory MODULE Entry.cxx)
ginterp_configure_target(ginterp-factory)
target_link_libraries(ginterp-factory PRIVATE GeneralizedInterpolationFactory ginterp-itk)
if(TARGET ginterp-io AND GINTERP_HAS_ISAL)
  target_sources(ginterp-factory PRIVATE NiftiWriter.cxx)
  target_compile_definitions(ginterp-factory PRIVATE GINTERP_WRITES_NIFTI)
  target_link_libraries(ginterp-factory PRIVATE ginterp-io)
endif()
set_target_properties(ginterp-factory PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/${GINTERP_PLUGIN_DIR}/factory>")
ginterp_find_libraries_from(ginterp-factory "${GINTERP_PLUGIN_DIR}/factory")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # The host may hold another release of the engine.
  target_link_options(ginterp-factory PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
endif()

add_library(ginterp-plugin MODULE Loader.cxx)
ginterp_configure_target(ginterp-plugin)
target_include_directories(ginterp-plugin SYSTEM PRIVATE "$<TARGET_PROPERTY:ginterp-itk,INTERFACE_INCLUDE_DIRECTORIES>")
target_link_libraries(ginterp-plugin PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(ginterp-plugin PRIVATE
  GINTERP_ITK_VERSION="${ITK_VERSION_MAJOR}.${ITK_VERSION_MINOR}.${ITK_VERSION_PATCH}"
  GINTERP_ITK_LIBRARY="$<TARGET_SONAME_FILE_NAME:ITKCommon>"
  GINTERP_FACTORY="factory/$<TARGET_FILE_NAME:ginterp-factory>")
set_target_properties(ginterp-plugin PROPERTIES LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/${GINTERP_PLUGIN_DIR}>")
add_dependencies(ginterp-plugin ginterp-factory)

install(TARGETS ginterp-plugin DESTINATION "${GINTERP_PLUGIN_DIR}" COMPONENT Plugin)
install(TARGETS ginterp-factory DESTINATION "${GINTERP_PLUGIN_DIR}/factory" COMPONENT Plugin)
