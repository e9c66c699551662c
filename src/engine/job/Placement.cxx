#include "engine/job/Placement.h"

#include "engine/geometry/Bounds.h"
#include "engine/geometry/Slices.h"
#include "engine/geometry/Vectors.h"
#include "engine/job/AxisOrder.h"
#include "ginterp/detail/geometry/OnSample.h"
#include "ginterp/detail/job/Plan.h"
#include "engine/geometry/IndexMapping.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The right-handed rotation about a unit `axis`, by Rodrigues's formula. Quarter turns are exact. */
Affine
Rotation(const Vector & axis, double degrees)
{
  const double quarters = std::remainder(degrees, 360) / 90;
  const auto   snap = [&](double value) { return quarters == std::round(quarters) ? std::round(value) : value; };
  const double cosine = snap(std::cos(quarters * std::asin(1.0)));
  const double sine = snap(std::sin(quarters * std::asin(1.0)));
  Affine       rotation;
  for (unsigned int i = 0; i < 3; ++i)
  {
    const unsigned int j = (i + 1) % 3;
    const unsigned int k = (i + 2) % 3;
    rotation.matrix[i][i] = cosine + axis[i] * axis[i] * (1 - cosine);
    rotation.matrix[i][j] = axis[i] * axis[j] * (1 - cosine) - axis[k] * sine;
    rotation.matrix[j][i] = axis[i] * axis[j] * (1 - cosine) + axis[k] * sine;
  }
  return rotation;
}

Affine
RotationOf(const Request & request)
{
  const std::vector<double> & angles = request.rotation;
  const Grid &                input = request.input.grid;
  const unsigned int          dimension = SpaceDimension(request);
  const auto & [x, y, z, time] = IdentityMatrix;
  if (angles.size() == 3 && dimension >= 3)
  {
    return Rotation(x, angles[0]).Then(Rotation(y, angles[1])).Then(Rotation(z, angles[2]));
  }
  if (angles.size() != 1 || dimension < 2)
  {
    Refuse(request.conventions.spellings.rotation,
           " has ",
           angles.size(),
           " angles for a ",
           dimension,
           "-D image; give one in 2-D, and one or three in 3-D.");
  }
  // A single slice turns within its own plane, which any other axis would leave.
  Vector axis = input.box.size[2] == 1 ? Column(input.direction, 2) : z;
  if (axis[2] < 0)
  {
    axis = Difference({}, axis);
  }
  return Rotation(axis, angles[0]);
}

/** Where the rotation and the shift take each point of the input. */
Affine
MotionOf(const Request & request)
{
  const Spellings & spellings = request.conventions.spellings;
  Affine            motion;
  if (!request.rotation.empty())
  {
    motion = RotationOf(request);
    const Vector centre = Evened(request.input.grid).Centre();
    motion.offset = Difference(centre, motion(centre));
  }
  if (!request.shift.empty())
  {
    motion = motion.Then({ IdentityMatrix, PerAxis(request, spellings.shift, request.shift, {}) });
  }
  if (!motion.IsFinite())
  {
    Refuse(spellings.rotation, " and ", spellings.shift, " take finite numbers.");
  }
  return motion;
}

/** Normalising a direction, or composing transforms, leaves round-off in a matrix. */
bool
IsRoundOff(double value)
{
  return std::abs(value) < PointTolerance;
}

bool
KeepsTimeApart(const Matrix & matrix)
{
  const auto isTime = [](const Vector & direction) {
    const Vector difference = Difference(direction, IdentityMatrix[3]);
    return std::all_of(difference.begin(), difference.end(), IsRoundOff);
  };
  return isTime(matrix[3]) && isTime(Column(matrix, 3));
}

/** Whether the transform is known to move every frame alike, and to leave its time alone. */
bool
ActsInSpace(const TransformInfo & transform)
{
  const Affine & affine = transform.mapping.GetFirst();
  return transform.dimension < 4 ||
         (transform.mapping.IsAffine() && KeepsTimeApart(affine.matrix) && IsRoundOff(affine.offset[3]));
}

bool
MovesInTime(const Request & request)
{
  return !std::all_of(request.transforms.begin(), request.transforms.end(), ActsInSpace) ||
         (request.shift.size() == 4 && request.shift[3] != 0);
}

/** What a message adds for an array of four axes, one of which may well be time. */
const char *
HintOfChannels(const Request & request)
{
  return !request.conventions.hasGeometry && request.input.dimension == 4
           ? ", or name the axis of time in channel_axis."
           : ".";
}

bool
ActsOnOneSlice(const Request & request, const TransformInfo & transform)
{
  return transform.dimension == 2 && SpaceDimension(request) == 3 && request.input.grid.box.size[2] == 1;
}

/** A map of x and y, with the z that keeps each point at its height above the slice. */
Mapping
WithinSlice(const Grid & slice, const TransformInfo & transform, const Mapping & mapping)
{
  const Vector     normal = slice.IndexToPhysical().Inverse().matrix[2];
  constexpr double smallestCosine = 1e-3; // of the slice's tilt
  if (normal[2] * normal[2] < smallestCosine * smallestCosine * Dot(normal, normal))
  {
    Refuse(transform.name,
           " is 2-D and moves x and y, but the slice stands upright on that plane; use a 3-D transform.");
  }
  Affine level;
  level.matrix[2] = { normal[0] / normal[2], normal[1] / normal[2], 1, 0 };
  return Mapping(level).Then(mapping).Then(Mapping(level.Inverse()));
}

void
CheckTransform(const Request & request, const TransformInfo & transform, const Mapping & mapping)
{
  const unsigned int space = SpaceDimension(request);
  const std::int64_t frames = HasTime(request) ? request.input.grid.box.size[3] : 1;
  if (!transform.frames.empty() && request.product == Product::Transform)
  {
    Refuse(transform.name,
           " lists several transforms, one for each frame. They cannot be written as one, nor move points; give a "
           "single transform, or a composite.");
  }
  if (!transform.frames.empty() &&
      (static_cast<std::int64_t>(transform.frames.size()) != frames || transform.dimension > 3))
  {
    Refuse(transform.name,
           " lists several transforms, one for each of ",
           transform.frames.size(),
           " frames, but the input has ",
           frames,
           "; give a list that fits. Transforms that follow each other belong in a composite, or in separate files.");
  }
  if (transform.dimension != request.input.dimension && transform.dimension != space &&
      !ActsOnOneSlice(request, transform) && !(transform.dimension == 4 && space == 3 && ActsInSpace(transform)))
  {
    Refuse(transform.name,
           " is ",
           transform.dimension,
           "-D, but the input is ",
           space,
           "-D; use a transform of the same dimension",
           HintOfChannels(request));
  }
  if (!mapping.IsFinite())
  {
    Refuse(transform.name, " has a parameter that is not finite.");
  }
  // A map between spaces of different dimensions has no inverse by its nature.
  const bool changesDimension = request.exactGrid && request.exactGrid->dimension != request.input.dimension;
  if (mapping.IsSingular() && !changesDimension && request.conventions.rules == Rules::Own &&
      !request.conventions.allowsSingular)
  {
    Refuse(transform.name, " is singular: it flattens the image. Check its matrix.");
  }
}

/** The smallest grid with the spacing and direction of `fitted` that holds all of the input, moved if `fit` is set. */
Grid
FittedGrid(const Request & request, Grid fitted)
{
  const Spellings & spellings = request.conventions.spellings;
  const Mapping     toInput = request.fit ? TransformOf(request) : Mapping();
  if (!toInput.IsAffine() || (request.fit && MovesEachFrame(request)))
  {
    Refuse(spellings.fit,
           " needs a linear transform; for a warp or a list, give the output's grid with ",
           spellings.reference,
           ".");
  }
  const Grid   input = Evened(request.input.grid);
  const Affine place = fitted.IndexToPhysical();
  const Bounds bounds =
    BoundsOfCorners(input.IndexToPhysical().Then(toInput.GetFirst().Inverse()).Then(place.Inverse()), input.box, 0.5);
  Vector first{};
  fitted.box.start = {};
  for (unsigned int axis = 0; axis < request.input.dimension; ++axis)
  {
    constexpr double roundOff = 1e-4; // of a header or a transform in floats
    const double     count = std::max(std::ceil(bounds.high[axis] - bounds.low[axis] - roundOff), 1.0);
    constexpr double beyondAnyImage = 1e15;
    if (!(count < beyondAnyImage))
    {
      Refuse(spellings.fit, " needs ", count, " samples on axis ", axis, "; check the transform's scale.");
    }
    fitted.box.size[axis] = static_cast<std::int64_t>(count);
    first[axis] = (bounds.low[axis] + bounds.high[axis] - (count - 1)) / 2;
  }
  fitted.origin = place(first);
  return fitted;
}

/** A series takes the reference's space and keeps its frames. A volume takes the space of a reference that has frames.
 */
Grid
ReferenceGrid(const Request & request, const ImageInfo & reference)
{
  const Grid &       input = request.input.grid;
  const unsigned int space = SpaceDimension(request);
  const bool         takesTime = request.conventions.referenceSetsTime || MovesInTime(request) || !HasTime(request);
  if (reference.dimension == request.input.dimension && takesTime)
  {
    return reference.grid;
  }
  if (reference.dimension != space && !(reference.dimension == 4 && space == 3 && request.conventions.hasGeometry))
  {
    Refuse("The reference is ",
           reference.dimension,
           "-D, but the input is ",
           space,
           "-D; choose a reference of the same dimension",
           HintOfChannels(request));
  }
  Grid grid = LeadingAxes(reference.grid, space);
  SetSpan(grid.box, 3, SpanOf(input.box, 3));
  grid.spacing[3] = input.spacing[3];
  grid.origin[3] = input.origin[3];
  return grid;
}

Vector
FactorsOf(const Request & request, const std::vector<double> & factors)
{
  const char * option = request.conventions.spellings.factor;
  for (const double factor : factors)
  {
    if (!(factor > 0 && std::isfinite(factor)))
    {
      Refuse(option, " is ", factor, "; it must be positive and finite.");
    }
  }
  return PerAxis(request, option, factors, { 1, 1, 1, 1 });
}

Vector
SpacingOf(const Request & request, const Grid & grid)
{
  const auto isZero = [](double value) { return value == 0; };
  if (!request.spacing.empty() && std::all_of(request.spacing.begin(), request.spacing.end(), isZero))
  {
    Refuse(request.conventions.spellings.spacing, " is 0; it must be positive on at least one axis.");
  }
  const Vector divisors = FactorsOf(request, request.spacing.empty() ? request.spacingDivisors : std::vector{ 1.0 });
  Vector       spacing =
    request.spacing.empty() ? Vector{} : PerAxis(request, request.conventions.spellings.spacing, request.spacing, {});
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    spacing[axis] = isZero(spacing[axis]) ? std::abs(grid.spacing[axis]) / divisors[axis] : spacing[axis];
  }
  return spacing;
}

Index
GridSizeOf(const Request & request, Index size)
{
  if (request.sizeFactors.empty())
  {
    return PerAxis(request, request.conventions.spellings.size, request.size, size);
  }
  const Vector factors = FactorsOf(request, request.sizeFactors);
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    size[axis] = std::llround(std::clamp(static_cast<double>(size[axis]) * factors[axis], 1.0, 0x1p62));
  }
  return size;
}

/** The grid with the request's size, about the same centre. An axis on which the input has one sample keeps it. */
Grid
CutOrPadded(const Request & request, const Grid & grid, const Index & inputSize)
{
  const Index size = GridSizeOf(request, grid.box.size);
  Grid        cut = grid;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    cut.box.size[axis] = inputSize[axis] > 1 ? size[axis] : 1;
  }
  cut.origin = Difference(cut.origin, Difference(cut.Centre(), grid.Centre()));
  return cut;
}

void
RequireOneGrid(const Request & request)
{
  const Spellings &                   spellings = request.conventions.spellings;
  const std::pair<bool, const char *> choices[]{ { request.reference || request.exactGrid, spellings.reference },
                                                 { !request.size.empty(), spellings.size },
                                                 { !request.spacing.empty(), spellings.spacing },
                                                 { !request.sizeFactors.empty() || !request.spacingDivisors.empty(),
                                                   spellings.factor },
                                                 { !request.shape.empty(), "shape" },
                                                 { request.fit, spellings.fit } };
  std::vector<std::string>            given;
  for (const auto & [isGiven, option] : choices)
  {
    if (isGiven)
    {
      given.emplace_back(option);
    }
  }
  const std::size_t together = int{ !request.size.empty() } + int{ !request.spacing.empty() } + int{ request.fit };
  if (given.size() > 1 && given.size() > together)
  {
    Refuse("Give only one of ", Join(given, " and "), ".");
  }
}

Grid
OutputGridOf(const Request & request)
{
  RequireOneGrid(request);
  const Spellings & spellings = request.conventions.spellings;
  if (request.exactGrid || request.reference)
  {
    if (request.upright || !request.orientation.empty())
    {
      Refuse("Give only one of ",
             spellings.reference,
             " and ",
             request.upright ? spellings.upright : spellings.orientation,
             ".");
    }
    return Evened(request.exactGrid ? request.exactGrid->grid : ReferenceGrid(request, *request.reference));
  }
  const Grid oriented = OrientedGridOf(request);
  Grid       grid = oriented;
  const bool hasSpacing = !request.spacing.empty() || !request.spacingDivisors.empty();
  if (request.fit && hasSpacing)
  {
    grid = WithSpacing(grid, SpacingOf(request, grid)); // before the fit, or rounding the size could cut the image
  }
  if (request.upright || request.fit)
  {
    grid = FittedGrid(request, request.upright ? WithUprightAxes(grid) : grid);
  }
  if (hasSpacing && !request.fit)
  {
    grid = WithSpacing(grid, SpacingOf(request, grid));
  }
  if (hasSpacing && !request.size.empty())
  {
    return CutOrPadded(request, grid, oriented.box.size);
  }
  if (!request.size.empty() || !request.sizeFactors.empty())
  {
    return WithSize(grid, GridSizeOf(request, grid.box.size));
  }
  if (!request.shape.empty())
  {
    grid.box.size = PerAxis(request, "shape", request.shape, grid.box.size);
  }
  return grid;
}
} // namespace

bool
HasTime(const Request & request)
{
  return request.input.dimension == 4 && request.conventions.hasGeometry &&
         KeepsTimeApart(request.input.grid.direction);
}

bool
MovesEachFrame(const Request & request)
{
  return std::any_of(
    request.transforms.begin(), request.transforms.end(), [](const auto & t) { return !t.frames.empty(); });
}

Mapping
TransformOf(const Request & request, std::size_t frame)
{
  Mapping chain;
  for (const TransformInfo & transform : request.transforms)
  {
    const Mapping & step = frame < transform.frames.size() ? transform.frames[frame] : transform.mapping;
    CheckTransform(request, transform, step);
    chain = chain.Then(ActsOnOneSlice(request, transform) ? WithinSlice(request.input.grid, transform, step) : step);
  }
  return chain.Then(Mapping(MotionOf(request).Inverse()));
}

std::optional<std::int64_t>
FrameOffsetOf(const Request & request, const Grid & output)
{
  const Grid & input = request.input.grid;
  const bool   dropsAxes = request.exactGrid && request.exactGrid->dimension < 4;
  if (!HasTime(request) || MovesInTime(request) || dropsAxes || !KeepsTimeApart(output.direction))
  {
    return std::nullopt;
  }
  // One frame that is longer than the input's is a mean over time.
  const bool spansFrames = output.box.size[3] == 1 && input.box.size[3] > 1 && output.spacing[3] > input.spacing[3];
  const auto offset = IndexMapping(output, Mapping(), input).ShiftAlong(3);
  if (!offset || spansFrames)
  {
    return std::nullopt;
  }
  Box frames = input.box;
  SetSpan(frames, 3, { output.box.start[3] + *offset, output.box.size[3] });
  return input.box.Contains(frames) ? offset : std::nullopt;
}

ImageInfo
OutputOf(const Request & request)
{
  request.input.grid.Validate("The input");
  ImageInfo output = request.input;
  output.dimension = request.exactGrid ? request.exactGrid->dimension : output.dimension;
  output.type = request.outputType.value_or(output.type);
  output.grid = OutputGridOf(request);
  output.grid.Validate("The output grid");
  return output;
}
} // namespace ginterp::detail
