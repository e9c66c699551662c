# Installs the package, builds examples/ against it, and runs the examples and the commands of the docs.
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_test(NAME examples COMMAND Python3::Interpreter -B -m pytest -q -rs -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(examples PROPERTIES COST 100 ENVIRONMENT
  "GINTERP_BUILD_DIR=${PROJECT_BINARY_DIR};GINTERP_MRI_DIR=${GINTERP_MRI_DIR};CXX=${CMAKE_CXX_COMPILER}")

# Never built: it tells the linter how the examples are compiled.
file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/*.cxx")
add_library(ginterp-example-sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(ginterp-example-sources PRIVATE GeneralizedInterpolation::GeneralizedInterpolation)
ginterp_configure_target(ginterp-example-sources)
