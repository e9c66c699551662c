#ifndef PythonFunction_h
#define PythonFunction_h

#include "ginterp/Error.h"

#include <Python.h>

#include <initializer_list>
#include <memory>
#include <string>

/** A Python callable that returns a number. ITK may or may not hold the interpreter's lock when it calls it. */
class PythonFunction
{
public:
  explicit PythonFunction(PyObject * callable)
  {
    const Lock lock;
    if (!PyCallable_Check(callable))
    {
      throw ginterp::Error("The function must be callable.");
    }
    Py_INCREF(callable);
    m_Callable.reset(callable, [](PyObject * object) {
      const Lock inner;
      Py_DECREF(object);
    });
  }

  double
  operator()(double x) const
  {
    const Lock lock;
    return ResultOf(PyObject_CallFunction(m_Callable.get(), "d", x));
  }

  /** The point arrives as one tuple. */
  template <typename TPoint>
  double
  operator()(const TPoint & point) const
  {
    if (PyGILState_GetThisThreadState() == nullptr)
    {
      // The thread that waits for this one may hold the lock.
      throw ginterp::Error("A Python function runs on one thread; leave the number of work units at 1.");
    }
    const Lock lock;
    PyObject * tuple = PyTuple_New(TPoint::Dimension);
    for (unsigned int axis = 0; tuple != nullptr && axis < TPoint::Dimension; ++axis)
    {
      PyTuple_SetItem(tuple, axis, PyFloat_FromDouble(point[axis]));
    }
    return ResultOf(PyObject_CallFunction(m_Callable.get(), "(N)", tuple));
  }

private:
  struct Lock
  {
    PyGILState_STATE state = PyGILState_Ensure();
    ~Lock() { PyGILState_Release(state); }
  };

  /** The number, or Python's error as an exception. */
  static double
  ResultOf(PyObject * result)
  {
    const double value = result != nullptr ? PyFloat_AsDouble(result) : 0;
    Py_XDECREF(result);
    if (PyErr_Occurred() == nullptr)
    {
      return value;
    }
    PyObject *type, *error, *trace;
    PyErr_Fetch(&type, &error, &trace);
    PyErr_NormalizeException(&type, &error, &trace);
    PyObject *        text = PyObject_Repr(error);
    PyObject *        bytes = text != nullptr ? PyUnicode_AsUTF8String(text) : nullptr;
    const std::string cause = bytes != nullptr ? PyBytes_AsString(bytes) : "an exception";
    for (PyObject * object : { type, error, trace, text, bytes })
    {
      Py_XDECREF(object);
    }
    PyErr_Clear();
    throw ginterp::Error("The Python function raised " + cause);
  }

  std::shared_ptr<PyObject> m_Callable;
};

#endif
