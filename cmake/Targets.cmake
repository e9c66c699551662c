# Settings that all our targets share, however the module is built.
option(GINTERP_WERROR "Treat compiler warnings as errors" OFF)
set(GINTERP_MRI_DIR "/usr/share/mricron/templates" CACHE PATH "Folder with mricron-data, for tests and benchmarks")

function(ginterp_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD_MODE GROUP)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${GINTERP_WERROR}>:-Werror>)
    # A parent project's flags reach our sources, which test for NaN.
    target_compile_options(${target} PRIVATE -fno-fast-math)
    # GCC takes the files of a unity build for headers, where unnamed namespaces would be a mistake.
    target_compile_options(${target} PRIVATE
      $<$<AND:$<CXX_COMPILER_ID:GNU>,$<BOOL:$<TARGET_PROPERTY:UNITY_BUILD>>>:-Wno-subobject-linkage>)
  elseif(MSVC)
    target_compile_options(${target} PRIVATE /fp:precise /permissive- /utf-8 /bigobj)
    target_compile_definitions(${target} PRIVATE NOMINMAX _CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS)
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC spills AVX registers with aligned moves, but cannot align the stack for them on Windows.
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Wa,-muse-unaligned-vector-move,-mbig-obj>)
  endif()
  if(GINTERP_BUILD_TESTS OR (GINTERP_AS_ITK_MODULE AND BUILD_TESTING))
    target_compile_definitions(${target} PRIVATE GINTERP_ASSERTIONS)
  endif()
endfunction()

# For a target of GCC or Clang whose time goes to compiling ITK's templates, not to running them.
function(ginterp_compile_quickly target)
  target_compile_options(${target} PRIVATE -O0 -U_FORTIFY_SOURCE)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_FLAGS MATCHES "sanitize=address")
    # The same checks as calls, not inline, halve that time.
    target_compile_options(${target} PRIVATE --param=asan-instrumentation-with-call-threshold=0)
  endif()
endfunction()

# Sets `variable` to the C++ sources in and below the given folders.
# With CMAKE_UNITY_BUILD, each folder is compiled as one file, which parses and instantiates its headers only once.
# Vector code stays apart, because it includes itself for each target.
function(ginterp_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cxx" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  foreach(source IN LISTS sources)
    file(STRINGS "${source}" vector_code REGEX "foreach_target")
    if(NOT vector_code)
      get_filename_component(folder "${source}" DIRECTORY)
      file(RELATIVE_PATH folder "${GeneralizedInterpolation_SOURCE_DIR}" "${folder}")
      string(MAKE_C_IDENTIFIER "${folder}" group)
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Makes `target` find its libraries once it is installed in `destination`, under any prefix.
function(ginterp_find_libraries_from target destination)
  get_filename_component(folder "${destination}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  file(RELATIVE_PATH libraries "${folder}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  if(APPLE)
    set(origin "@loader_path")
  else()
    set(origin "$ORIGIN")
  endif()
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "${origin}/${libraries}")
  if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
    set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Loading the ITK libraries that are never called would slow every start.
    target_link_options(${target} PRIVATE LINKER:--as-needed)
  endif()
endfunction()
