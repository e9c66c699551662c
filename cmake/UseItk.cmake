# Gives the users of an interface `target` what ITK's use file gives a whole directory: headers,
# libraries and the registration of file formats. Needs a prior find_package(ITK).
function(ginterp_use_itk target)
  if(ITK_INTERFACE_LIBRARIES)
    # ITK 6 has targets that carry all this, and deprecates the use file.
    itk_generate_factory_registration()
    list(TRANSFORM ITK_FACTORY_LIST PREPEND "${ITK_LIBRARY_NAMESPACE}::ITK" OUTPUT_VARIABLE factories)
    foreach(library IN LISTS ITK_INTERFACE_LIBRARIES factories)
      target_link_libraries(${target} INTERFACE "$<BUILD_INTERFACE:${library}>")
    endforeach()
    return()
  endif()

  set(scratch "${CMAKE_CURRENT_BINARY_DIR}/GeneralizedInterpolationUseItk")
  # The use file alters the directory that includes it, so it gets an empty one.
  file(CONFIGURE OUTPUT "${scratch}/CMakeLists.txt" CONTENT "include(\"\${ITK_USE_FILE}\")\n" @ONLY)
  add_subdirectory("${scratch}" "${scratch}/build" EXCLUDE_FROM_ALL)
  get_directory_property(includes DIRECTORY "${scratch}" INCLUDE_DIRECTORIES)
  get_directory_property(definitions DIRECTORY "${scratch}" COMPILE_DEFINITIONS)
  list(FILTER definitions INCLUDE REGEX "^ITK_")
  list(REMOVE_DUPLICATES includes)

  foreach(folder IN LISTS includes)
    # Debian's ITK lists a folder that does not exist, which an imported target refuses.
    if(EXISTS "${folder}")
      target_include_directories(${target} SYSTEM INTERFACE "$<BUILD_INTERFACE:${folder}>")
    endif()
  endforeach()
  target_compile_definitions(${target} INTERFACE "$<BUILD_INTERFACE:${definitions}>")
  target_link_directories(${target} INTERFACE "$<BUILD_INTERFACE:${ITK_LIBRARY_DIRS}>")
  foreach(library IN LISTS ITK_LIBRARIES)
    target_link_libraries(${target} INTERFACE "$<BUILD_INTERFACE:${library}>")
  endforeach()
endfunction()
