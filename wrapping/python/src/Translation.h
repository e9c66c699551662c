#ifndef ginterp_python_Translation_h
#define ginterp_python_Translation_h

#include "Bindings.h"
#include "ginterp/detail/job/Request.h"

#include <nanobind/stl/tuple.h>

namespace ginterp::python
{
using Integers = std::vector<std::int64_t>;
using Reals = std::vector<double>;
using Rows = std::vector<Reals>;

/** ginterp._grid.Grid: start, size, spacing, origin and direction. */
using GridTuple = std::tuple<Integers, Integers, Reals, Reals, Rows>;

/** The identity, with these rows in place of its first. */
detail::Matrix
MatrixOf(const Rows & rows);

detail::Box
BoxOf(const Integers & start, const Integers & size);

detail::Grid
GridOf(const GridTuple & tuple);

GridTuple
TupleOf(const detail::ImageInfo & image);

/** From the fields of a ginterp._job.Request, with the mapping of its steps. */
detail::Request
RequestOf(nb::handle source, const detail::Mapping & mapping);

template <typename T>
std::vector<T>
ListOf(const std::array<T, detail::MaximumDimension> & values)
{
  return { values.begin(), values.end() };
}
} // namespace ginterp::python

#endif
