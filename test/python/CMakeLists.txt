# The interpreter is the one that the extension was built for. It needs the packages in ../requirements.txt.
get_directory_property(python DIRECTORY "${PROJECT_SOURCE_DIR}/wrapping/python" DEFINITION Python_EXECUTABLE)
add_test(NAME python COMMAND "${python}" -B -m pytest -q -rs -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
