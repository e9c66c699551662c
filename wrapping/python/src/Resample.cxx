#include "Bindings.h"
#include "engine/geometry/Inversion.h"
#include "engine/labels/LinearVote.h"
#include "engine/sample/PlacedSampler.h"
#include "ginterp/detail/CheckedJob.h"
#include "ginterp/detail/Deformation.h"

#include <algorithm>
#include <atomic>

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

template <typename T>
T
FieldOf(nb::handle source, const char * name)
{
  return nb::cast<T>(source.attr(name));
}

ScalarType
TypeFromName(const std::string & name)
{
  const std::vector<std::string> & names = ScalarTypeNames();
  return static_cast<ScalarType>(std::find(names.begin(), names.end(), name) - names.begin());
}

/** From the fields of a ginterp._images.Info, or None. */
std::optional<ImageInfo>
InfoOf(nb::handle source)
{
  if (source.is_none())
  {
    return std::nullopt;
  }
  const auto grid = FieldOf<GridTuple>(source, "grid");
  const auto kind = FieldOf<std::string>(source, "kind");
  return ImageInfo{ static_cast<unsigned int>(std::get<0>(grid).size()),
                    GridOf(grid),
                    TypeFromName(FieldOf<std::string>(source, "type")),
                    kind == "vector" ? PixelKind::SpatialVector
                                     : (kind == "tensor" ? PixelKind::SymmetricTensor : PixelKind::Scalar),
                    FieldOf<std::int64_t>(source, "channels"),
                    kind == "alpha" };
}

/** From the fields of a ginterp._job.Request, with the mapping of its steps and one real part of its fill. */
Request
RequestOf(nb::handle source, const Mapping & mapping, const Reals & fill)
{
  Request request;
  request.conventions.hasGeometry = FieldOf<bool>(source, "has_geometry");
  request.conventions.spellings.floatOutput = "dtype='float32'";
  request.conventions.spellings.reorient = "reorient=True";
  request.conventions.spellings.antialiasOn = "antialias=True";
  request.conventions.spellings.antialiasOff = "antialias=False";

  request.input = InfoOf(source.attr("input")).value_or(ImageInfo());
  if (const auto dimension = FieldOf<std::optional<unsigned int>>(source, "transform_dimension"))
  {
    request.transforms = { { mapping, *dimension } };
  }
  request.reference = InfoOf(source.attr("reference"));
  request.spacing = FieldOf<Reals>(source, "spacing");
  request.size = FieldOf<Integers>(source, "size");
  request.sizeFactors = FieldOf<Reals>(source, "factor");
  request.shape = FieldOf<Integers>(source, "shape");
  request.kernels = FieldOf<std::vector<Kernel>>(source, "kernels");
  request.boundary = BoundaryFromName(FieldOf<std::string>(source, "boundary"));
  request.antialias = FieldOf<std::optional<bool>>(source, "antialias");
  request.method = ResizeMethodFromName(FieldOf<std::string>(source, "method"));
  request.fill = fill;
  request.extend = FieldOf<bool>(source, "extend");
  request.outputType = TypeFromName(FieldOf<std::string>(source, "output_type"));
  request.largestLabel = FieldOf<std::optional<double>>(source, "largest_label");
  request.clamp = FieldOf<bool>(source, "clamp");
  request.labels = FieldOf<bool>(source, "labels");
  request.mask = InfoOf(source.attr("mask"));
  request.fit = FieldOf<bool>(source, "fit");
  request.upright = FieldOf<bool>(source, "upright");
  request.reorient = FieldOf<bool>(source, "reorient");
  request.inputComponentAxes = request.outputComponentAxes = MatrixOf(FieldOf<Rows>(source, "component_axes"));
  return request;
}

GridTuple
TupleOf(const ImageInfo & image)
{
  const auto leading = [&](const auto & values) {
    return std::vector(values.begin(), values.begin() + image.dimension);
  };
  const Grid & grid = image.grid;
  Rows         direction(image.dimension);
  std::transform(grid.direction.begin(), grid.direction.begin() + image.dimension, direction.begin(), leading);
  return { leading(grid.box.start), leading(grid.box.size), leading(grid.spacing), leading(grid.origin), direction };
}

void
BindMapping(nb::module_ & module)
{
  using Flag = std::atomic<bool>;
  nb::class_<Flag>(module, "Flag")
    .def(nb::init<bool>())
    .def("clear", [](Flag & flag) { flag = false; })
    .def("__bool__", [](const Flag & flag) { return flag.load(); });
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
    .def("inverse",
         [](const Mapping & mapping, Flag * failed) { return InverseOf(mapping, [failed] { *failed = true; }); })
    .def("then", &Mapping::Then)
    .def("__call__", [](const Mapping & mapping, const Reals & point) { return ListOf(mapping(Padded(point))); });
}

void
BindSampler(nb::module_ & module)
{
  using Results = nb::ndarray<double, nb::c_contig, nb::device::cpu>;
  using Points = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
  nb::class_<PlacedSampler>(module, "Sampler")
    .def("__init__",
         [](PlacedSampler * self, const CheckedJob & job, const InputArray & samples, int threads) {
           const InputBuffer buffer = BufferOf(samples, job.GetJob().input.box.start);
           const WithoutGil  released;
           new (self) PlacedSampler(job.GetJob(), buffer, MakeExecutor(threads));
         })
    .def("sample",
         [](const PlacedSampler & sampler,
            const Points &        points,
            const Results &       values,
            const Results &       gradients,
            int                   threads) {
           const WithoutGil released;
           sampler.Sample(points.data(),
                          points.shape(0),
                          points.shape(1),
                          values.data(),
                          gradients.size() > 0 ? gradients.data() : nullptr,
                          MakeExecutor(threads));
         });
}
} // namespace

void
BindResample(nb::module_ & module)
{
  BindMapping(module);
  BindSampler(module);
  module.def("vote_linearly",
             [](const InputArray & input, const OutputArray & output, int nearestAxis, bool needsHalf, int threads) {
               const InputBuffer  from = BufferOf(input);
               const OutputBuffer to = BufferOf(output);
               const WithoutGil   released;
               ResizeByLinearVote(from,
                                  to,
                                  nearestAxis < 0 ? std::nullopt : std::optional<unsigned int>(nearestAxis),
                                  needsHalf ? VoteRule::AtLeastHalf : VoteRule::Highest,
                                  MakeExecutor(threads));
             });
  nb::class_<CheckedJob>(module, "Job")
    .def("__init__",
         [](CheckedJob * self, nb::handle request, const Mapping & mapping, const Reals & fill) {
           new (self) CheckedJob(Resolve(RequestOf(request, mapping, fill)));
         })
    .def("output_grid", [](const CheckedJob & job) { return TupleOf(job.GetOutput()); })
    .def("find_warnings",
         [](const CheckedJob & job) {
           std::vector<std::pair<std::string, std::string>> found;
           for (const Warning & warning : job.FindWarnings())
           {
             found.emplace_back(warning.code, warning.GetText());
           }
           return found;
         })
    .def("needs_ranges", &CheckedJob::NeedsRanges)
    .def("include_in_ranges",
         [](CheckedJob & job, const InputArray & values) { job.IncludeInRanges(BufferOf(values), std::nullopt); })
    .def("needs_survey", &CheckedJob::NeedsSurvey)
    .def(
      "include_in_survey",
      [](CheckedJob &                      job,
         const InputArray &                input,
         const Integers &                  start,
         const std::optional<InputArray> & mask,
         const Integers &                  maskStart) {
        job.IncludeInSurvey(BufferOf(input, Padded(start)),
                            mask ? std::optional(BufferOf(*mask, Padded(maskStart))) : std::nullopt);
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg())
    .def("chosen_kernel",
         [](CheckedJob & job) {
           job.FinishSurvey();
           return job.GetKernel();
         })
    .def("footprint",
         [](const CheckedJob & job, const Integers & start, const Integers & size) {
           const Box box = job.Footprint(BoxOf(start, size));
           return std::pair(ListOf(box.start), ListOf(box.size));
         })
    .def(
      "run",
      [](const CheckedJob &                job,
         const InputArray &                input,
         const Integers &                  inputStart,
         const std::optional<InputArray> & mask,
         const Integers &                  maskStart,
         const OutputArray &               output,
         const Integers &                  outputStart,
         int                               threads) {
        const InputBuffer  from = BufferOf(input, Padded(inputStart));
        const auto         known = mask ? std::optional(BufferOf(*mask, Padded(maskStart))) : std::nullopt;
        const OutputBuffer to = BufferOf(output, Padded(outputStart));
        const WithoutGil   released;
        job.Run(from, known, to, MakeExecutor(threads));
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg(),
      nb::arg().noconvert(),
      nb::arg(),
      nb::arg());
}
} // namespace ginterp::python
