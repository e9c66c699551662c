# The core: kernels and engine. It uses no ITK type.
ginterp_require_core_dependencies()
ginterp_sources(sources base numerics kernels engine)

if(GINTERP_AS_ITK_MODULE)
  set(core GeneralizedInterpolation)
  if(SKBUILD)
    set(ITK_LIBRARY_BUILD_TYPE STATIC) # each of a wheel's two extensions has its own copy
  endif()
  itk_module_add_library(${core} ${sources})
  if(TARGET hwy)
    # A Highway that was fetched is exported and installed with ITK's libraries.
    itk_module_target(hwy)
  endif()
else()
  set(core GeneralizedInterpolationCore)
  add_library(${core} ${sources})
  target_include_directories(${core} PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endif()

ginterp_configure_target(${core})
target_include_directories(${core} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
set_property(TARGET ${core} APPEND PROPERTY LINK_LIBRARIES hwy::hwy Eigen3::Eigen nlohmann_json::nlohmann_json)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # This file must round as SciPy does, hence without fused multiply-adds.
  set_source_files_properties(engine/geometry/maps/SciPyPositions.cxx PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()
get_target_property(type ${core} TYPE)
if(type STREQUAL "STATIC_LIBRARY")
  set_property(TARGET ${core} APPEND PROPERTY INTERFACE_LINK_LIBRARIES $<LINK_ONLY:hwy::hwy>)
endif()
set_target_properties(${core} PROPERTIES POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON DEFINE_SYMBOL GeneralizedInterpolation_EXPORTS)
if(type STREQUAL "SHARED_LIBRARY" AND NOT GINTERP_AS_ITK_MODULE)
  ginterp_find_libraries_from(${core} "${CMAKE_INSTALL_LIBDIR}")
endif()
# A program may hold another version of Eigen, such as ITK's, whose templates must not stand in for ours at link time.
target_compile_definitions(${core} PRIVATE Eigen=GinterpEigen)
