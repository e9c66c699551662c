#ifndef ginterp_python_Bindings_h
#define ginterp_python_Bindings_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/Model.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

/** The module ginterp._core. Arrays have the shape (channels, ..., y, x), and lists by axis start with x. */
namespace ginterp::python
{
namespace nb = nanobind;

using InputArray = nb::ndarray<nb::ro, nb::device::cpu>;
using OutputArray = nb::ndarray<nb::device::cpu>;

/** A view of the array, whose first pixel has the index `start`. */
detail::InputBuffer
BufferOf(const InputArray & array, const detail::Index & start = {});
detail::OutputBuffer
BufferOf(const OutputArray & array, const detail::Index & start = {});

/** `values`, continued by those of `rest`. */
template <typename T>
std::array<T, detail::MaximumDimension>
Padded(const std::vector<T> & values, std::array<T, detail::MaximumDimension> rest = {})
{
  for (std::size_t axis = 0; axis < values.size(); ++axis)
  {
    rest.at(axis) = values[axis];
  }
  return rest;
}

detail::Model
ModelOf(const std::vector<Kernel> & kernels, const std::string & boundary);

/** For use without the GIL. It looks for signals now and then, so that Ctrl-C stops the work. */
detail::Executor
MakeExecutor(int threadCount);

void
BindKernels(nb::module_ & module);
void
BindResample(nb::module_ & module);
void
BindNdimage(nb::module_ & module);
} // namespace ginterp::python

#endif
