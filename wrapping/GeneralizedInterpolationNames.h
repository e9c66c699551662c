#ifndef GeneralizedInterpolationNames_h
#define GeneralizedInterpolationNames_h

// What the typemaps of GeneralizedInterpolationNames.i call.
#include "ginterp/Boundary.h"
#include "ginterp/KernelFile.h"
#include "ginterp/ResizeMethod.h"

#include <Python.h>

#include <optional>
#include <sstream>

/** Sets `value` to parse(text), for a str or a path. If that fails, sets Python's error and returns false. */
template <typename TValue, typename TParse>
bool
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
PyObject *
NameOf(const TValue & value)
{
  std::ostringstream name;
  name << value;
  return PyUnicode_DecodeFSDefault(name.str().c_str());
}

#endif
