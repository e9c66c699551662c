# Image and transform files, in and out.
ginterp_require_core_dependencies()
ginterp_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
list(FILTER sources EXCLUDE REGEX "/io/(transform/[A-Za-z]+|Damage|PlainText|image/Diffusion|image/ImageHeader)\\.cxx$") # see transform/
add_library(ginterp-io STATIC ${sources})
ginterp_configure_target(ginterp-io)
target_include_directories(ginterp-io PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(ginterp-io
  PUBLIC ginterp-transform-files PRIVATE ginterp-itk nlohmann_json::nlohmann_json)

# A shared ITK does not hand on its own copies of these libraries, which we call directly.
foreach(library IN ITEMS gdcmCommon gdcmDSED ITKniftiio LISTS ITKHDF5_LIBRARIES ITKZLIB_LIBRARIES)
  if(TARGET ${library})
    target_link_libraries(ginterp-io PRIVATE ${library})
  endif()
endforeach()
if(TARGET ITKniftiio)
  # An ITK from a wheel names libm by its path on the machine that built it.
  get_property(libraries TARGET ITKniftiio PROPERTY INTERFACE_LINK_LIBRARIES)
  list(TRANSFORM libraries REPLACE "^/.*/libm\\.so$" m)
  set_property(TARGET ITKniftiio PROPERTY INTERFACE_LINK_LIBRARIES ${libraries})
endif()

# ITK's libjpeg, which is private to its reader, tells whether a file is damaged.
if("ITKJPEG" IN_LIST ITK_MODULES_ENABLED)
  itk_module_load(ITKJPEG)
  target_compile_definitions(ginterp-io PRIVATE GINTERP_HAS_JPEG)
  target_include_directories(ginterp-io SYSTEM PRIVATE ${ITKJPEG_INCLUDE_DIRS})
  target_link_libraries(ginterp-io PRIVATE ${ITKJPEG_LIBRARIES})
endif()

option(GINTERP_WITH_ISAL "Read and write gzip with ISA-L, if it is found; else with ITK's zlib" ON)
find_path(ISAL_INCLUDE_DIR isa-l.h)
find_library(ISAL_LIBRARY isal)
if(GINTERP_WITH_ISAL AND ISAL_INCLUDE_DIR AND ISAL_LIBRARY)
  set(GINTERP_HAS_ISAL ON PARENT_SCOPE)
  target_compile_definitions(ginterp-io PRIVATE GINTERP_HAS_ISAL)
  target_include_directories(ginterp-io SYSTEM PRIVATE "${ISAL_INCLUDE_DIR}")
  target_link_libraries(ginterp-io PRIVATE "${ISAL_LIBRARY}")
else()
  message(STATUS "Without ISA-L, compressed files take several times as long")
endif()
