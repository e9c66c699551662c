# End-to-end tests of the ginterp command. The interpreter needs the packages in ../requirements.txt.
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_test(NAME cli COMMAND Python3::Interpreter -B -m pytest -q -rs -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(cli PROPERTIES COST 100 ENVIRONMENT
  "GINTERP=$<TARGET_FILE:ginterp>;GINTERP_TEST_IMAGES=${GINTERP_TEST_IMAGES};GINTERP_MRI_DIR=${GINTERP_MRI_DIR}")
