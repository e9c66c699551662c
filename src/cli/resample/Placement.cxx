#include "cli/resample/Placement.h"

#include <algorithm>
#include <cmath>

namespace ginterp::cli
{
using detail::Affine;
using detail::Vector;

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
RotationOf(const std::vector<double> & angles, const Grid & input, unsigned int dimension)
{
  const auto & [x, y, z, time] = detail::IdentityMatrix;
  if (angles.size() == 3 && dimension >= 3)
  {
    return Rotation(x, angles[0]).Then(Rotation(y, angles[1])).Then(Rotation(z, angles[2]));
  }
  if (angles.size() != 1 || dimension < 2)
  {
    throw Error(Concatenate("--rotate has ",
                            angles.size(),
                            " angles for a ",
                            dimension,
                            "-D image; give one in 2-D, and one or three in 3-D."));
  }
  // A single slice turns within its own plane, which any other axis would leave.
  Vector axis = input.box.size[2] == 1 ? Column(input.direction, 2) : z;
  if (axis[2] < 0)
  {
    axis = Difference({}, axis);
  }
  return Rotation(axis, angles[0]);
}

/** The smallest grid with the spacing and direction of `input` that holds its image under `motion`. */
Grid
FittedGrid(const Grid & input, unsigned int dimension, const Affine & motion)
{
  const Affine place = input.IndexToPhysical();
  const Affine inIndices = place.Then(motion).Then(place.Inverse());
  const auto   corners = CornersOf(input.box, dimension, 0.5);
  Grid         fitted = input;
  Vector       first{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    double low = INFINITY;
    double high = -low;
    for (const auto & corner : corners)
    {
      low = std::min(low, inIndices(corner)[axis]);
      high = std::max(high, inIndices(corner)[axis]);
    }
    constexpr double roundOff = 1e-4; // of a header or a transform in floats
    const double     count = std::max(std::ceil(high - low - roundOff), 1.0);
    if (!(count < 1e15))
    {
      throw Error(Concatenate("--fit needs ", count, " samples on axis ", axis, "; check the transform's scale."));
    }
    fitted.box.size[axis] = static_cast<std::int64_t>(count);
    first[axis] = (low + high - (count - 1)) / 2;
  }
  fitted.origin = place(first);
  return fitted;
}
} // namespace

Affine
MotionOf(const ResampleOptions & options, const Grid & input, unsigned int dimension)
{
  Affine motion;
  if (!options.rotation.empty())
  {
    motion = RotationOf(options.rotation, input, dimension);
    motion.offset = Difference(input.Centre(), motion(input.Centre()));
  }
  if (!options.shift.empty())
  {
    motion = motion.Then({ detail::IdentityMatrix, PerAxis("--shift", options.shift, dimension, {}) });
  }
  if (!motion.IsFinite())
  {
    throw Error("--rotate and --shift take finite numbers.");
  }
  return motion;
}

Grid
DerivedGrid(const ResampleOptions & options,
            const Grid &            input,
            unsigned int            dimension,
            const detail::Mapping & toInput)
{
  if (!options.spacing.empty())
  {
    return WithSpacing(input, PerAxis("--spacing", options.spacing, dimension, input.spacing));
  }
  if (!options.size.empty())
  {
    return WithSize(input, PerAxis("--size", options.size, dimension, input.box.size));
  }
  if (options.fit && !toInput.IsAffine())
  {
    throw Error("--fit needs a linear transform; for a warp, give the output's grid with --reference.");
  }
  return options.fit ? FittedGrid(input, dimension, toInput.GetFirst().Inverse()) : input;
}

Grid
ReferenceGrid(const std::string & path, const ImageHeader & reference, unsigned int dimension)
{
  const bool series = reference.dimension == 4 && dimension == 3;
  if (reference.dimension != dimension && !series)
  {
    throw Error(Concatenate("The reference ",
                            Quote(path),
                            " is ",
                            reference.dimension,
                            "-D, but the input is ",
                            dimension,
                            "-D; choose a reference of the same dimension."));
  }
  return LeadingAxes(reference.grid, dimension);
}
} // namespace ginterp::cli
