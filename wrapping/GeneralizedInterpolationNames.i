// In Python the core's types are strings. A kernel is its name or the path of its file.
%{
#include "ginterp/Boundary.h"
#include "ginterp/KernelFile.h"
#include "ginterp/ResizeMethod.h"

#include <optional>
#include <sstream>

/** Sets `value` to parse(text), for a str or a path. If that fails, sets Python's error and returns false. */
template <typename TValue, typename TParse>
static bool
ParseName(PyObject * object, TParse parse, std::optional<TValue> & value)
{
  PyObject * bytes = nullptr;
  if (!PyUnicode_FSConverter(object, &bytes))
  {
    return false;
  }
  const std::string text = PyBytes_AsString(bytes);
  Py_DECREF(bytes);
  try
  {
    value = parse(text);
  }
  catch (const std::exception & error)
  {
    PyErr_Format(PyExc_ValueError, "%s", error.what());
  }
  return value.has_value();
}

template <typename TValue>
static PyObject *
NameOf(const TValue & value)
{
  std::ostringstream name;
  name << value;
  return PyUnicode_DecodeFSDefault(name.str().c_str());
}

inline ginterp::ResizeMethod
ResizeMethodOf(const std::string & text)
{
  using Method = ginterp::ResizeMethod;
  std::string known;
  for (const Method method : { Method::Automatic, Method::Interpolation, Method::LeastSquares, Method::Oblique })
  {
    std::ostringstream name;
    name << method;
    if (name.str() == text)
    {
      return method;
    }
    known += (known.empty() ? "" : ", ") + name.str();
  }
  throw ginterp::Error("There is no resize method \"" + text + "\"; choose one of " + known + '.');
}
%}

%define GINTERP_BY_NAME(Type, parse)
%typemap(in) Type (std::optional<Type> value) {
  if (!ParseName($input, parse, value)) SWIG_fail;
  $1 = *value;
}
%typemap(in) const Type & (std::optional<Type> value) {
  if (!ParseName($input, parse, value)) SWIG_fail;
  $1 = &*value;
}
%typecheck(SWIG_TYPECHECK_STRING) Type, const Type & {
  $1 = PyUnicode_Check($input) || PyObject_HasAttrString($input, "__fspath__");
}
%typemap(out) Type {
  $result = NameOf<Type>($1);
}
%enddef

GINTERP_BY_NAME(ginterp::Kernel, ginterp::KernelFromNameOrFile)
GINTERP_BY_NAME(ginterp::NonSeparableKernel, ginterp::ReadNonSeparableKernelFile)
GINTERP_BY_NAME(ginterp::Boundary, ginterp::BoundaryFromName)
GINTERP_BY_NAME(ginterp::ResizeMethod, ResizeMethodOf)

%typemap(out) const ginterp::NonSeparableKernel & {
  $result = NameOf($1->GetName());
}

// These serve the module's other classes.
%ignore CheckSmoothness;
%ignore GetCache;
%ignore GetModel;
%ignore SetModel;
