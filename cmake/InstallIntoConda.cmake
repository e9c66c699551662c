# cmake -P cmake/InstallIntoConda.cmake: builds the project, and installs it into the active conda environment.
cmake_minimum_required(VERSION 3.21...3.25)
if(NOT DEFINED ENV{CONDA_PREFIX})
  message(FATAL_ERROR "Activate the environment of environment.yml first.")
endif()
file(TO_CMAKE_PATH "$ENV{CONDA_PREFIX}" prefix)
find_program(python python PATHS "${prefix}/bin" "${prefix}" NO_DEFAULT_PATH REQUIRED)
execute_process(COMMAND "${python}" -c "import sysconfig; print(sysconfig.get_path('platlib'), end='')"
  OUTPUT_VARIABLE packages COMMAND_ERROR_IS_FATAL ANY)
if(WIN32)
  string(APPEND prefix /Library)
endif()

get_filename_component(source "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
set(build "${source}/build/for-conda")
execute_process(COMMAND "${CMAKE_COMMAND}" -S "${source}" -B "${build}" --preset release "-DCMAKE_INSTALL_PREFIX=${prefix}"
  -DGINTERP_BUILD_PYTHON=ON -DGINTERP_WRAP_VTK=ON "-DPython_EXECUTABLE=${python}" "-DPython3_EXECUTABLE=${python}"
  "-DGINTERP_PYTHON_DIR:PATH=${packages}" COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND "${CMAKE_COMMAND}" --build "${build}" --target install COMMAND_ERROR_IS_FATAL ANY)
