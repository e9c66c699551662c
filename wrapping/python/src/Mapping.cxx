#include "Translation.h"
#include "ginterp/detail/geometry/Deformation.h"

#include <nanobind/stl/function.h>

namespace ginterp::python
{
using namespace detail;

namespace
{
/** From the start and size of the samples that are needed to those of a page, and its map. */
using Fetch = std::function<std::tuple<Integers, Integers, Mapping>(Integers, Integers)>;

Grid
ValidGridOf(const GridTuple & tuple, const char * role)
{
  Grid grid = GridOf(tuple);
  grid.Validate(role);
  return grid;
}
} // namespace

void
BindMapping(nb::module_ & module)
{
  nb::class_<Mapping>(module, "Mapping")
    .def(nb::init<>())
    .def_static("affine",
                [](const Rows & matrix, const Reals & offset) {
                  return Mapping(Affine{ MatrixOf(matrix), Padded(offset) });
                })
    .def_static("field",
                [](const InputArray & field, const GridTuple & tuple) {
                  const Grid grid = ValidGridOf(tuple, "The displacement field");
                  return Mapping(
                    DisplacementFieldMap(BufferOf(field, grid.box.start), grid, std::make_shared<InputArray>(field)));
                })
    .def_static("paged_field",
                [](const GridTuple & tuple, const Fetch & fetch) {
                  const auto dimension = static_cast<unsigned int>(std::get<0>(tuple).size());
                  return Mapping(
                    PagedFieldMap(ValidGridOf(tuple, "The displacement field"), dimension, [fetch](const Box & box) {
                      const auto [start, size, map] = fetch(ListOf(box.start), ListOf(box.size));
                      return FieldPage{ BoxOf(start, size), map };
                    }));
                })
    .def_static("bspline",
                [](const InputArray & coefficients, const GridTuple & grid, int degree) {
                  const InputBuffer        all = BufferOf(coefficients);
                  std::vector<InputBuffer> byAxis;
                  for (std::int64_t axis = 0; axis < all.channels; ++axis)
                  {
                    byAxis.push_back(all.Channel(axis));
                  }
                  return Mapping(BSplineDeformationMap(byAxis, ValidGridOf(grid, "The B-spline transform"), degree));
                })
    .def("is_affine", &Mapping::IsAffine)
    .def("then", &Mapping::Then)
    .def("__call__", [](const Mapping & mapping, const Reals & point) { return ListOf(mapping(Padded(point))); });
}
} // namespace ginterp::python
