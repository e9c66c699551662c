# ITK's Python wrapping, which ITK adds when it wraps itself. The folders python/ and slicer/ are no part of it.

# ITK 5.2 would parse our headers as C++11, and later versions as whatever CMAKE_CXX_STANDARD says.
set(CMAKE_CXX11_STANDARD_COMPILE_OPTION ${CMAKE_CXX17_STANDARD_COMPILE_OPTION})
set(CMAKE_CXX11_EXTENSION_COMPILE_OPTION ${CMAKE_CXX17_EXTENSION_COMPILE_OPTION})
if(NOT CMAKE_CXX_STANDARD GREATER 17)
  set(CMAKE_CXX_STANDARD 17)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Debian's CastXML copies GCC's macros, and then fails on the sized delete that they promise.
  string(APPEND CMAKE_CXX_FLAGS " -fno-sized-deallocation")
endif()

if(DEFINED ITK_BUILD_SHARED)
  # From this, ITK decides how a module finds its singletons. So it must be as in ITK, also if our library is static.
  set(BUILD_SHARED_LIBS ${ITK_BUILD_SHARED})
endif()

itk_wrap_filter_dims(ginterp_dims "1;2;3;4")

# Wraps the current interpolator class for the scalar, vector and colour images that ITK wraps its own for.
# An argument names a SWIG macro to apply to each.
macro(ginterp_wrap_interpolators)
  foreach(d IN LISTS ginterp_dims)
    list(TRANSFORM WRAP_ITK_VECTOR APPEND ${d} OUTPUT_VARIABLE vectors)
    foreach(t IN LISTS WRAP_ITK_SCALAR vectors WRAP_ITK_COLOR)
      itk_wrap_template("${ITKM_I${t}${d}}${ITKM_D}" "${ITKT_I${t}${d}},${ITKT_D}")
      foreach(extension IN ITEMS ${ARGN})
        ginterp_add_swig("${extension}(${WRAPPER_SWIG_NAME}${ITKM_I${t}${d}}${ITKM_D})")
      endforeach()
    endforeach()
  endforeach()
endmacro()

# Wraps the current filter class for the images that ITK wraps ResampleImageFilter for.
macro(ginterp_wrap_resamplers)
  itk_wrap_image_filter("${WRAP_ITK_SCALAR};${WRAP_ITK_VECTOR_REAL};${WRAP_ITK_COLOR}" 2 "${ginterp_dims}")
  foreach(d IN LISTS ginterp_dims)
    foreach(t IN LISTS WRAP_ITK_SCALAR)
      itk_wrap_template("${ITKM_VI${t}${d}}${ITKM_VI${t}${d}}" "${ITKT_VI${t}${d}},${ITKT_VI${t}${d}}")
    endforeach()
  endforeach()
endmacro()

# Adds a line to the SWIG interface of the current .wrap file.
macro(ginterp_add_swig line)
  string(APPEND ITK_WRAP_PYTHON_SWIG_EXT "${line}\n")
endmacro()

# Starts a .wrap file. Code in our .i files would be lost wherever SWIG first meets them through an import.
macro(ginterp_include_helpers)
  ginterp_add_swig("%{\n#include <GeneralizedInterpolationNames.h>\n#include <PythonFunction.h>\n%}")
endmacro()

itk_wrap_module(GeneralizedInterpolation)
list(APPEND WRAPPER_SWIG_LIBRARY_FILES
  "${CMAKE_CURRENT_SOURCE_DIR}/GeneralizedInterpolationNames.i"
  "${CMAKE_CURRENT_SOURCE_DIR}/GeneralizedInterpolationMethods.i")
set(WRAPPER_SUBMODULE_ORDER itkGeneralizedInterpolateImageFunction)
itk_auto_load_submodules()
itk_end_wrap_module()
