#include "Bindings.h"
#include "ginterp/detail/Deformation.h"
#include "ginterp/detail/Resize.h"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

namespace ginterp::python
{
using namespace detail;

namespace
{
using Integers = std::vector<std::int64_t>;
using Reals = std::vector<double>;
using Rows = std::vector<Reals>;

/** ginterp._grid.Grid: start, size, spacing, origin and direction. */
using GridTuple = std::tuple<Integers, Integers, Reals, Reals, Rows>;

Matrix
MatrixOf(const Rows & rows)
{
  Matrix matrix = IdentityMatrix;
  for (std::size_t row = 0; row < rows.size(); ++row)
  {
    matrix.at(row) = Padded(rows[row]);
  }
  return matrix;
}

Box
BoxOf(const Integers & start, const Integers & size)
{
  return { Padded(start), Padded(size, Box{}.size) };
}

Grid
GridOf(const GridTuple & tuple)
{
  const auto & [start, size, spacing, origin, direction] = tuple;
  return { BoxOf(start, size), Padded(spacing, Grid{}.spacing), Padded(origin), MatrixOf(direction) };
}

Grid
ValidGridOf(const GridTuple & tuple, const char * role)
{
  const Grid grid = GridOf(tuple);
  grid.Validate(role);
  return grid;
}

template <typename T>
std::vector<T>
ListOf(const std::array<T, MaximumDimension> & values)
{
  return { values.begin(), values.end() };
}

std::tuple<Integers, Reals, Reals>
SizeSpacingAndOriginOf(const Grid & grid)
{
  return { ListOf(grid.box.size), ListOf(grid.spacing), ListOf(grid.origin) };
}

struct Job : ResampleJob
{
  ResizeMethod method{};
};

/** From the fields of a ginterp._job.Job. */
Job
JobOf(nb::handle source)
{
  Job job;
  job.input = GridOf(nb::cast<GridTuple>(source.attr("input")));
  job.output = GridOf(nb::cast<GridTuple>(source.attr("output")));
  job.transform = nb::cast<Mapping>(source.attr("mapping")());
  job.model =
    ModelOf(nb::cast<std::vector<Kernel>>(source.attr("kernels")), nb::cast<std::string>(source.attr("boundary")));
  job.fill = nb::cast<Reals>(source.attr("fill"));
  job.extend = nb::cast<bool>(source.attr("extend"));
  job.clamp = nb::cast<bool>(source.attr("clamp"));
  for (const auto & [lowest, highest] : nb::cast<std::vector<std::pair<double, double>>>(source.attr("ranges")))
  {
    job.clampRanges.push_back({ lowest, highest });
  }
  job.labels = nb::cast<bool>(source.attr("labels"));
  job.method = nb::cast<ResizeMethod>(source.attr("method"));
  job.Validate();
  return job;
}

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
    .def("then", &Mapping::Then)
    .def("__call__", [](const Mapping & mapping, const Reals & point) { return ListOf(mapping(Padded(point))); });
}
} // namespace

void
BindResample(nb::module_ & module)
{
  BindMapping(module);
  nb::enum_<ResizeMethod>(module, "Method")
    .value("auto", ResizeMethod::Automatic)
    .value("interpolation", ResizeMethod::Interpolation)
    .value("least_squares", ResizeMethod::LeastSquares)
    .value("oblique", ResizeMethod::Oblique);

  module.def("with_size", [](const GridTuple & grid, const Integers & size) {
    return SizeSpacingAndOriginOf(WithSize(ValidGridOf(grid, "The input"), Padded(size)));
  });
  module.def("with_spacing", [](const GridTuple & grid, const Reals & spacing) {
    return SizeSpacingAndOriginOf(WithSpacing(ValidGridOf(grid, "The input"), Padded(spacing)));
  });
  module.def("validate", [](nb::handle job) { JobOf(job); });
  module.def("required_box",
             [](nb::handle source, const InputArray & like, const Integers & start, const Integers & size) {
               const Job job = JobOf(source);
               const Box box = RequiredInputBox(job, job.method, BufferOf(like).type, BoxOf(start, size));
               return std::pair(ListOf(box.start), ListOf(box.size));
             });
  module.def(
    "resample",
    [](nb::handle                        source,
       const InputArray &                input,
       const Integers &                  inputStart,
       const OutputArray &               output,
       const Integers &                  outputStart,
       int                               threads,
       const std::optional<InputArray> & mask) {
      Job job = JobOf(source);
      if (mask)
      {
        job.mask = BufferOf(*mask, Padded(inputStart));
      }
      const InputBuffer            from = BufferOf(input, Padded(inputStart));
      const OutputBuffer           to = BufferOf(output, Padded(outputStart));
      const nb::gil_scoped_release release;
      return Resize(job, job.method, from, to, MakeExecutor(threads)).insideCount;
    },
    nb::arg(),
    nb::arg(),
    nb::arg(),
    nb::arg().noconvert(),
    nb::arg(),
    nb::arg(),
    nb::arg().none());
}
} // namespace ginterp::python
