# Settings that all our targets share, however the module is built.
option(GINTERP_WERROR "Treat compiler warnings as errors" OFF)
set(GINTERP_MRI_DIR "/usr/share/mricron/templates" CACHE PATH "Folder with mricron-data, for tests and benchmarks")

function(ginterp_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${GINTERP_WERROR}>:-Werror>)
    # A parent project's flags reach our sources, which test for NaN.
    target_compile_options(${target} PRIVATE -fno-fast-math)
  elseif(MSVC)
    target_compile_options(${target} PRIVATE /fp:precise)
  endif()
  if(GINTERP_BUILD_TESTS OR (GINTERP_AS_ITK_MODULE AND BUILD_TESTING))
    target_compile_definitions(${target} PRIVATE GINTERP_ASSERTIONS)
  endif()
endfunction()

# Sets `variable` to the C++ sources in and below the given folders.
function(ginterp_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cxx" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
