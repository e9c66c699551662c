#ifndef ginterp_detail_fit_SplineFit_h
#define ginterp_detail_fit_SplineFit_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/geometry/Geometry.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>

namespace ginterp::detail
{
/** One axis of a uniform B-spline whose spans reach from the first pixel of an image to the last. */
struct SplineAxis
{
  std::int64_t pixels{ 1 };
  std::int64_t spans{ 1 };
  int          degree{};

  std::int64_t
  NodeCount() const
  {
    return spans + degree;
  }
};

/** The tensor products of such splines. A member is given by its lattice: a dense image of nodes, from index 0 on. */
struct SplineSpace
{
  unsigned int                             dimension{};
  std::array<SplineAxis, MaximumDimension> axes;

  /** The last span is open at its end. A point within this many pixels of the last pixel moves this far before it, and
   * one that lies no further than this before the first pixel moves onto that. */
  double rim{};

  Box
  NodeBox() const
  {
    Box box;
    std::transform(axes.begin(), axes.end(), box.size.begin(), std::mem_fn(&SplineAxis::NodeCount));
    return box;
  }
};

/** Values to approximate, of 1 to 4 channels: at a list of points, or else at each pixel of the space's image. */
struct SplineData
{
  InputBuffer values;

  /** One row of points, with a channel for each axis. */
  std::optional<InputBuffer> points;
  Affine                     pointsToPixels;

  /** One for each value. In an image, a pixel whose weight is not positive does not count. */
  std::optional<InputBuffer> weights;

  /** For an image: if set, the pixels on its faces have this weight, and the value 0. */
  std::optional<double> borderWeight;
};

/** A lattice of doubles, with the space that it belongs to. */
struct Spline
{
  SplineSpace space;
  Pixels      lattice;
};

/** The multilevel approximation of Lee, Wolberg and Shin (1997), with the weights of Tustison and Gee (2006), which is
 * what itk::BSplineScatteredDataPointSetToImageFilter computes. Each level after the first doubles the spans, and fits
 * what the others have left. Throws an Error if a point lies outside the image. */
GINTERP_EXPORT Spline
FitSpline(const SplineSpace & space, int levels, const SplineData & data, const Executor & executor);

/** Sets each pixel of a dense image, which is the whole of the space's, to the spline's value. */
GINTERP_EXPORT void
EvaluateSpline(const SplineSpace &  space,
               const InputBuffer &  lattice,
               const OutputBuffer & image,
               const Executor &     executor);
} // namespace ginterp::detail

#endif
