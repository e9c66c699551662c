# The 3D Slicer extension. Configure this folder, or the top of the repository, with -DSlicer_DIR=<Slicer's build tree>,
# or with the folder `cmake` of the Python package slicer-core-sdk.
cmake_minimum_required(VERSION 3.18...3.25)
project(GeneralizedInterpolation LANGUAGES C CXX)
get_filename_component(repository "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)

set(EXTENSION_HOMEPAGE "file://${repository}/docs/slicer.md" CACHE STRING "Where the extension's page is published")
if(NOT EXTENSION_ICONURL)
  set(EXTENSION_ICONURL "file://${CMAKE_CURRENT_SOURCE_DIR}/GeneralizedInterpolation.png")
endif()
set(EXTENSION_CATEGORY "Filtering")
set(EXTENSION_CONTRIBUTORS "The GeneralizedInterpolation developers")
set(EXTENSION_DESCRIPTION "Shows scans with less blur when you zoom in, and keeps them sharp when you turn, shift or \
resize them. It is as quick as Slicer's usual method.")
set(EXTENSION_DEPENDS "NA")
set(EXTENSION_LICENSE_FILE "${repository}/LICENSE")
set(EXTENSION_README_FILE "${repository}/docs/slicer.md")

if(EXISTS "${Slicer_DIR}/../content/third_party")
  include(Sdk.cmake)
else()
  find_package(Slicer REQUIRED)
  include(${Slicer_USE_FILE})
endif()

# Slicer's launcher looks in a folder for each of Visual Studio's configurations.
get_property(has_configurations GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
set(configuration $<IF:$<BOOL:$<CONFIG>>,$<CONFIG>,Release>)
set(modules "${Slicer_CLIMODULES_BIN_DIR}$<${has_configurations}:/$<CONFIG>>")
if(APPLE)
  # From an extension's modules up to the application bundle, which holds ITK.
  set(run_path "@loader_path/../../../../../")
endif()
# The rest of Slicer's ITK would bring in VTK and DCMTK.
set(itk_modules ITKCommon ITKDisplacementField ITKImageSources ITKMetricsv4 ITKRegistrationCommon ITKGDCM ITKHDF5 ITKNIFTI
  ITKZLIB ITKIOGDCM ITKIOJPEG ITKIOMeta ITKIONIFTI ITKIONRRD ITKIOPNG ITKIOTIFF ITKIOTransformHDF5)

# The module is a plain program, which registers ITK's file formats itself. It is built as a project of its own, out of
# reach of the settings above, against Slicer's ITK. That project downloads the libraries that the system lacks.
include(ExternalProject)
if(NOT WIN32)
  set(plugin ginterp-plugin)
endif()
# Sharp Views needs our interpolator in Slicer's own VTK and Python.
set(has_views OFF)
if(VTK_DIR)
  set(has_views ON)
  set(views ginterp-vtk-python)
  foreach(variable IN ITEMS Python3_ROOT_DIR Python3_EXECUTABLE Python3_INCLUDE_DIR Python3_LIBRARY)
    if(${variable})
      list(APPEND vtk_options "-D${variable}:PATH=${${variable}}")
    endif()
  endforeach()
else()
  message(WARNING "Without the headers of Slicer's VTK, Sharp Views is left out. See GINTERP_VTK_PREFIX in docs/slicer.md.")
endif()
ExternalProject_Add(inner
  SOURCE_DIR "${repository}"
  BINARY_DIR "${CMAKE_BINARY_DIR}/inner-build"
  CMAKE_CACHE_ARGS
    "-DCMAKE_BUILD_TYPE:STRING=${configuration}"
    "-DCMAKE_UNITY_BUILD:BOOL=ON"
    "-DCMAKE_CXX_FLAGS:STRING=${CMAKE_CXX_FLAGS}"
    "-DCMAKE_PREFIX_PATH:STRING=${CMAKE_PREFIX_PATH}"
    "-DCMAKE_INSTALL_LIBDIR:STRING=${Slicer_LIB_DIR}"
    "-DCMAKE_INSTALL_RPATH:STRING=${run_path}"
    "-DCMAKE_INSTALL_RPATH_USE_LINK_PATH:BOOL=OFF"
    "-DCMAKE_C_COMPILER:FILEPATH=${CMAKE_C_COMPILER}"
    "-DCMAKE_CXX_COMPILER:FILEPATH=${CMAKE_CXX_COMPILER}"
    "-DCMAKE_OSX_ARCHITECTURES:STRING=${CMAKE_OSX_ARCHITECTURES}"
    "-DCMAKE_OSX_DEPLOYMENT_TARGET:STRING=${CMAKE_OSX_DEPLOYMENT_TARGET}"
    "-DITK_DIR:PATH=${ITK_DIR}" ${itk_options}
    "-DGINTERP_AS_ITK_MODULE:BOOL=OFF"
    "-DGINTERP_AS_SLICER_EXTENSION:BOOL=ON"
    "-DGINTERP_ITK_COMPONENTS:STRING=${itk_modules}"
    "-DVTK_DIR:PATH=${VTK_DIR}" ${vtk_options}
    "-DGINTERP_WITH_VTK:BOOL=${has_views}"
    "-DGINTERP_WRAP_VTK:BOOL=ON"
    "-DGINTERP_PYTHON_DIR:STRING=${Slicer_QTSCRIPTEDMODULES_LIB_DIR}"
    "-DGINTERP_WITH_ISAL:BOOL=OFF"
    "-DGINTERP_WITH_LIBTIFF:BOOL=OFF"
    "-DGINTERP_SLICER_MODULE_DIR:STRING=${modules}"
  BUILD_COMMAND "${CMAKE_COMMAND}" --build . --config ${configuration} --target GeneralizedResample ${plugin} ${views}
  BUILD_ALWAYS ON
  INSTALL_COMMAND "${CMAKE_COMMAND}" --install . --config ${configuration} --component Slicer
      --prefix "${CMAKE_BINARY_DIR}"
    COMMAND "${CMAKE_COMMAND}" --install . --config ${configuration} --component Plugin
      --prefix "${CMAKE_BINARY_DIR}"
    COMMAND "${CMAKE_COMMAND}" --install . --config ${configuration} --component VtkPython
      --prefix "${CMAKE_BINARY_DIR}")

if(has_views)
  set(scripts "${CMAKE_BINARY_DIR}/${Slicer_QTSCRIPTEDMODULES_LIB_DIR}")
  foreach(script IN ITEMS SharpViews SharpViewsLib/__init__ SharpViewsLib/logic SharpViewsLib/volumes)
    configure_file(SharpViews/${script}.py "${scripts}/${script}.py" COPYONLY)
  endforeach()
  install(DIRECTORY "${scripts}/" DESTINATION "${Slicer_INSTALL_QTSCRIPTEDMODULES_LIB_DIR}"
    USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries)
endif()

install(DIRECTORY "${CMAKE_BINARY_DIR}/${modules}/" DESTINATION "${Slicer_INSTALL_CLIMODULES_BIN_DIR}"
  USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries)
install(DIRECTORY "${CMAKE_BINARY_DIR}/${Slicer_LIB_DIR}/" DESTINATION "${Slicer_INSTALL_LIB_DIR}"
  USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries FILES_MATCHING PATTERN "*hwy*")
# Slicer does not look for ITK factories in this folder, so the plug-in is off until a user names it.
install(DIRECTORY "${CMAKE_BINARY_DIR}/lib/GeneralizedInterpolation/plugin"
  DESTINATION "${Slicer_INSTALL_ROOT}lib/GeneralizedInterpolation"
  USE_SOURCE_PERMISSIONS COMPONENT RuntimeLibraries OPTIONAL)

if(Slicer_EXTENSION_CPACK)
  include(${Slicer_EXTENSION_GENERATE_CONFIG})
  include(${Slicer_EXTENSION_CPACK})
else()
  include(CPack)
endif()
