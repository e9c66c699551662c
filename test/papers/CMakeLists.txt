# The papers' tables, and the figures in docs/kernels.md. The test checks them and the pages; the target `papers`
# measures them again and rewrites the pages.
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(pytest "${CMAKE_COMMAND}" -E env
  "GINTERP=$<TARGET_FILE:ginterp>" "GINTERP_TEST_IMAGES=${GINTERP_TEST_IMAGES}" "GINTERP_MRI_DIR=${GINTERP_MRI_DIR}"
  "${Python3_EXECUTABLE}" -B -m pytest -q -rs -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}")
add_test(NAME papers COMMAND ${pytest})
add_custom_target(papers COMMAND ${pytest} --update DEPENDS ginterp USES_TERMINAL VERBATIM)
