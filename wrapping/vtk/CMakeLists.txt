# The Python module vtkGeneralizedInterpolation, made by VTK's own wrappers. After a build it lies in <build>/python.
# VTK's vtk_module_wrap_python would do the same, but only for a project that is built as modules of VTK.
set(module vtkGeneralizedInterpolation)
set(classes vtkGeneralizedImageCoefficients vtkGeneralizedImageInterpolator)
set(here "${CMAKE_CURRENT_BINARY_DIR}")
set(headers "${PROJECT_SOURCE_DIR}/include")

# The hierarchy tells the wrapper which module each class and its base belong to.
get_target_property(inherited VTK::ImagingCore INTERFACE_vtk_module_hierarchy)
set(folders "$<TARGET_PROPERTY:VTK::ImagingCore,INTERFACE_INCLUDE_DIRECTORIES>")
file(GENERATE OUTPUT "${here}/includes.txt" CONTENT "-I\"${headers}\"\n-I\"$<JOIN:${folders},\"\n-I\">\"\n")
set(listed "")
foreach(class IN LISTS classes)
  string(APPEND listed "${headers}/${class}.h;${module}\n")
  list(APPEND class_headers "${headers}/${class}.h")
endforeach()
file(GENERATE OUTPUT "${here}/headers.txt" CONTENT "${listed}")
file(GENERATE OUTPUT "${here}/inherited.txt" CONTENT "${inherited}\n")
add_custom_command(OUTPUT hierarchy.txt
  COMMAND VTK::WrapHierarchy @includes.txt -o hierarchy.txt headers.txt @inherited.txt
  COMMAND "${CMAKE_COMMAND}" -E touch hierarchy.txt
  DEPENDS ${class_headers} VERBATIM)

foreach(class IN LISTS classes)
  add_custom_command(OUTPUT ${class}Python.cxx
    COMMAND VTK::WrapPython @includes.txt --types hierarchy.txt -o ${class}Python.cxx "${headers}/${class}.h"
    DEPENDS "${here}/hierarchy.txt" VERBATIM)
  list(APPEND generated "${here}/${class}Python.cxx")
endforeach()

string(REPLACE ";" "\n" lines "${module};${classes};DEPENDS;vtkmodules.vtkImagingCore")
file(GENERATE OUTPUT "${here}/module.txt" CONTENT "${lines}\n")
# Older versions of the tool write a second file, and newer ones ignore its name.
add_custom_command(OUTPUT Init.cxx InitImpl.cxx
  COMMAND "${CMAKE_COMMAND}" -E touch InitImpl.cxx
  COMMAND VTK::WrapPythonInit module.txt Init.cxx InitImpl.cxx
  DEPENDS "${here}/module.txt" VERBATIM)

find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
Python3_add_library(ginterp-vtk-python MODULE ${generated} "${here}/Init.cxx" "${here}/InitImpl.cxx")
target_compile_definitions(ginterp-vtk-python PRIVATE "PYTHON_PACKAGE=\"vtkmodules\"")
target_link_libraries(ginterp-vtk-python PRIVATE GeneralizedInterpolation::VTK VTK::WrappingPythonCore)
set_target_properties(ginterp-vtk-python PROPERTIES
  OUTPUT_NAME ${module} LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/python>" UNITY_BUILD OFF)
if(GINTERP_PYTHON_DIR)
  install(TARGETS ginterp-vtk-python LIBRARY DESTINATION "${GINTERP_PYTHON_DIR}" COMPONENT VtkPython)
  ginterp_find_libraries_from(ginterp-vtk-python "${GINTERP_PYTHON_DIR}")
endif()
