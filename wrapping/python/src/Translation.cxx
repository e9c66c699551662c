#include "Translation.h"

#include "engine/geometry/Slices.h"

namespace ginterp::python
{
using namespace detail;

namespace
{
template <typename TValue>
void
Assign(nb::handle value, TValue & option)
{
  option = nb::cast<TValue>(value);
}

void
Assign(nb::handle value, Boundary & option)
{
  option = BoundaryFromName(nb::cast<std::string>(value));
}

void
Assign(nb::handle value, ResizeMethod & option)
{
  option = ResizeMethodFromName(nb::cast<std::string>(value));
}

void
Assign(nb::handle value, std::optional<ScalarType> & option)
{
  option = FromName<ScalarType>(nb::cast<std::string>(value), ScalarTypeNames());
}

/** The keys are the names that ForEachOption gives. */
void
ReadOptions(const nb::dict & given, Options & options)
{
  for (const auto & entry : given)
  {
    const auto key = nb::cast<std::string>(entry.first);
    bool       isKnown = false;
    ForEachOption(options, [&](const char * name, auto & option) {
      if (key == name)
      {
        Assign(entry.second, option);
        isKnown = true;
      }
    });
    if (!isKnown)
    {
      Refuse("The engine has no option ", Quote(key), ".");
    }
  }
}

/** From the fields of a ginterp._job.SciPyCall, which must keep its table alive. */
SciPyCall
SciPyCallOf(nb::handle source)
{
  SciPyCall   call{ FromName<SciPyMode>(FieldOf<std::string>(source, "mode"), SciPyModeNames()),
                  FieldOf<bool>(source, "strict"),
                  {} };
  Positions & positions = call.positions;
  const auto  rows = FieldOf<Rows>(source, "matrix");
  for (std::size_t row = 0; row < rows.size(); ++row)
  {
    positions.matrix.at(row) = Padded(rows[row]);
  }
  positions.offset = Padded(FieldOf<Reals>(source, "offset"));
  positions.before = Padded(FieldOf<Reals>(source, "before"));
  if (const auto table = FieldOf<std::optional<InputArray>>(source, "table"))
  {
    positions.table = BufferOf(*table);
  }
  if (const auto scales = FieldOf<std::optional<Reals>>(source, "shift_scales"))
  {
    positions.shiftScales = Padded(*scales);
  }
  return call;
}

Conventions
ConventionsOf(nb::handle source)
{
  Conventions conventions;
  conventions.hasGeometry = FieldOf<bool>(source, "has_geometry");
  conventions.antialiases = FieldOf<bool>(source, "antialiases");
  conventions.samplesStay = false;
  conventions.spellings.floatOutput = "dtype='float32'";
  conventions.spellings.reorient = "reorient=True";
  conventions.spellings.modulate = "modulate=True";
  conventions.spellings.bounded = "bounded=True";
  conventions.spellings.antialiasOn = "antialias=True";
  conventions.spellings.antialiasOff = "antialias=False";
  return conventions;
}
} // namespace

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

std::optional<ImageInfo>
InfoOf(nb::handle source)
{
  if (source.is_none())
  {
    return std::nullopt;
  }
  const auto grid = FieldOf<GridTuple>(source, "grid");
  const auto kind = FieldOf<std::string>(source, "kind");
  ImageInfo  info{ static_cast<unsigned int>(std::get<0>(grid).size()),
                  GridOf(grid),
                  FromName<ScalarType>(FieldOf<std::string>(source, "type"), ScalarTypeNames()),
                  kind == "vector" ? PixelKind::SpatialVector
                                    : (kind == "tensor" ? PixelKind::SymmetricTensor : PixelKind::Scalar),
                  FieldOf<std::int64_t>(source, "channels"),
                  kind == "alpha" };
  info.directions = static_cast<Directions>(FieldOf<int>(source, "directions"));
  if (const auto slices = FieldOf<std::optional<std::tuple<unsigned int, Reals>>>(source, "slices"))
  {
    info.grid = WithPositions(info.grid, std::get<0>(*slices), std::get<1>(*slices));
  }
  return info;
}

Request
RequestOf(nb::handle source, const std::vector<TransformInfo> & transforms)
{
  Request request;
  ReadOptions(FieldOf<nb::dict>(source, "options"), request);
  request.product =
    FromName<Product>(FieldOf<std::string>(source, "product"), { "image", "coefficients", "function", "transform" });
  request.conventions = ConventionsOf(source);
  request.input = InfoOf(source.attr("input")).value_or(ImageInfo());
  request.input.isFinite = FieldOf<bool>(source, "is_finite");
  request.mask = InfoOf(source.attr("mask"));
  request.reference = InfoOf(source.attr("reference"));
  request.exactGrid = InfoOf(source.attr("exact_grid"));
  request.transforms = transforms;
  request.fetchesFootprints = FieldOf<bool>(source, "fetches_footprints");
  for (const auto & [length, axis] : FieldOf<std::vector<std::tuple<double, unsigned int>>>(source, "stretches"))
  {
    request.stretches.push_back({ length, axis });
  }
  request.largestLabel = FieldOf<std::optional<double>>(source, "largest_label");
  request.inputComponentAxes = request.outputComponentAxes = MatrixOf(FieldOf<Rows>(source, "component_axes"));
  if (const nb::object call = source.attr("scipy"); !call.is_none())
  {
    request.sciPy = SciPyCallOf(call);
  }
  if (const nb::object voting = source.attr("nnunet"); !voting.is_none())
  {
    request.nnUNet = { FieldOf<bool>(voting, "needs_half") ? VoteRule::AtLeastHalf : VoteRule::Highest,
                       FieldOf<std::optional<unsigned int>>(voting, "nearest_axis") };
  }
  return request;
}
} // namespace ginterp::python
