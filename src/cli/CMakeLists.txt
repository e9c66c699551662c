# ginterp-cli holds everything but the parsing of arguments, so that other front ends can share it.
ginterp_require_core_dependencies()
ginterp_require(CLI11 2.1 CLI11::CLI11 https://github.com/CLIUtils/CLI11.git v2.4.2)
find_package(Threads REQUIRED)

ginterp_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
list(FILTER sources EXCLUDE REGEX "/(Main|formats/[A-Za-z]+)\\.cxx$")
add_library(ginterp-cli STATIC ${sources})
ginterp_configure_target(ginterp-cli)
target_link_libraries(ginterp-cli
  PUBLIC ginterp-io
  PRIVATE ginterp-itk nlohmann_json::nlohmann_json Threads::Threads)
file(RELATIVE_PATH plugin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_PREFIX}/${GINTERP_PLUGIN_DIR}")
target_compile_definitions(ginterp-cli PRIVATE GINTERP_PLUGIN_FROM_BIN="${plugin}")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  # These have no hot loops, and the same checks as calls halve the time to compile ITK's templates.
  foreach(target IN ITEMS ginterp-cli ginterp-io)
    target_compile_options(${target} PRIVATE -O0 --param=asan-instrumentation-with-call-threshold=0)
  endforeach()
endif()

# Makes `target` a program on top of ginterp-cli, and installs it. Further arguments go to install().
function(ginterp_link_front_end target destination)
  ginterp_configure_target(${target})
  target_link_libraries(${target} PRIVATE ginterp-cli)
  ginterp_find_libraries_from(${target} "${destination}")
  install(TARGETS ${target} DESTINATION "${destination}" ${ARGN})
  set(manifest "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Utf8.manifest")
  if(MSVC)
    target_sources(${target} PRIVATE "${manifest}")
  elseif(WIN32)
    # GNU's linker takes a manifest only as a resource, of type 24.
    file(CONFIGURE OUTPUT Utf8.rc CONTENT "1 24 \"${manifest}\"\n")
    target_sources(${target} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/Utf8.rc")
  endif()
endfunction()

add_executable(ginterp Main.cxx)
ginterp_link_front_end(ginterp "${CMAKE_INSTALL_BINDIR}")
target_link_libraries(ginterp PRIVATE CLI11::CLI11)
target_compile_definitions(ginterp PRIVATE GINTERP_VERSION="${PROJECT_VERSION}")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Optimising the parser would triple its compile time and gain nothing.
  target_compile_options(ginterp PRIVATE -O0 -U_FORTIFY_SOURCE)
endif()

# The formats that need large shared libraries go in a module, which is loaded only for their files. It is found by the
# program's run path, which a sanitizer's dlopen does not follow.
if(ITK_BUILD_SHARED AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  add_library(ginterp-formats MODULE formats/Module.cxx)
  ginterp_configure_target(ginterp-formats)
  set_target_properties(ginterp-io PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ginterp-formats PRIVATE ginterp-io)
  ginterp_find_libraries_from(ginterp-formats "${CMAKE_INSTALL_LIBDIR}")
  install(TARGETS ginterp-formats DESTINATION "${CMAKE_INSTALL_LIBDIR}")

  target_sources(ginterp PRIVATE formats/Loader.cxx)
  target_compile_definitions(ginterp PRIVATE GINTERP_FORMATS_MODULE="$<TARGET_FILE_NAME:ginterp-formats>")
  target_link_libraries(ginterp PRIVATE ${CMAKE_DL_LIBS})
  set_target_properties(ginterp PROPERTIES BUILD_RPATH "${CMAKE_CURRENT_BINARY_DIR}")
  add_dependencies(ginterp ginterp-formats)
endif()
