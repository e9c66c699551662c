#ifndef ginterp_python_Translation_h
#define ginterp_python_Translation_h

#include "Bindings.h"
#include "base/Text.h"
#include "ginterp/detail/job/Request.h"

#include <nanobind/stl/tuple.h>

#include <algorithm>

namespace ginterp::python
{
using Integers = std::vector<std::int64_t>;
using Reals = std::vector<double>;
using Rows = std::vector<Reals>;

/** ginterp._grid.Grid: start, size, spacing, origin and direction. */
using GridTuple = std::tuple<Integers, Integers, Reals, Reals, Rows>;

template <typename T>
T
FieldOf(nb::handle source, const char * name)
{
  return nb::cast<T>(source.attr(name));
}

/** The enumerator whose place among `names` is that of `name`. */
template <typename TEnum>
TEnum
FromName(const std::string & name, const std::vector<std::string> & names)
{
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
  {
    Refuse(Quote(name), " is none of ", Join(names, ", "), ".");
  }
  return static_cast<TEnum>(found - names.begin());
}

/** From the fields of a ginterp._images.Info, or None. */
std::optional<detail::ImageInfo>
InfoOf(nb::handle source);

/** The identity, with these rows in place of its first. */
detail::Matrix
MatrixOf(const Rows & rows);

detail::Box
BoxOf(const Integers & start, const Integers & size);

detail::Grid
GridOf(const GridTuple & tuple);

GridTuple
TupleOf(const detail::ImageInfo & image);

/** From the fields of a ginterp._job.Request, with the links of its chain. */
detail::Request
RequestOf(nb::handle source, const std::vector<detail::TransformInfo> & transforms);

template <typename T>
std::vector<T>
ListOf(const std::array<T, detail::MaximumDimension> & values)
{
  return { values.begin(), values.end() };
}
} // namespace ginterp::python

#endif
