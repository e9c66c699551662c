# Headers, libraries and the files that find_package(GeneralizedInterpolation) reads.
include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/GeneralizedInterpolation")

set_target_properties(GeneralizedInterpolationCore PROPERTIES EXPORT_NAME Core)
install(TARGETS GeneralizedInterpolationCore EXPORT GeneralizedInterpolationTargets)
if(GINTERP_WITH_ITK)
  install(TARGETS GeneralizedInterpolation EXPORT GeneralizedInterpolationTargets)
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT GeneralizedInterpolationTargets NAMESPACE GeneralizedInterpolation:: DESTINATION "${package_dir}")
if(TARGET GeneralizedInterpolationVTK)
  install(TARGETS GeneralizedInterpolationVTK EXPORT GeneralizedInterpolationVTKTargets)
  install(EXPORT GeneralizedInterpolationVTKTargets NAMESPACE GeneralizedInterpolation:: DESTINATION "${package_dir}")
endif()

configure_package_config_file(cmake/GeneralizedInterpolationConfig.cmake.in GeneralizedInterpolationConfig.cmake
  INSTALL_DESTINATION "${package_dir}")
write_basic_package_version_file(GeneralizedInterpolationConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/GeneralizedInterpolationConfig.cmake"
  "${PROJECT_BINARY_DIR}/GeneralizedInterpolationConfigVersion.cmake"
  cmake/UseItk.cmake
  DESTINATION "${package_dir}")
install(FILES LICENSE TYPE DOC)
