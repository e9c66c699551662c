#ifndef ginterp_detail_prefilter_Model_h
#define ginterp_detail_prefilter_Model_h

#include "ginterp/Boundary.h"
#include "ginterp/Kernel.h"
#include "ginterp/detail/geometry/OnSample.h"
#include "ginterp/detail/image/Box.h"

#include <memory>

namespace ginterp::detail
{
class KnotSpline;

/** What takes the place of the kernel and the boundary rule across uneven slices. */
struct SliceSpline
{
  std::shared_ptr<const KnotSpline> spline;
  unsigned int                      axis{};
  std::int64_t                      firstSlice{};

  bool
  RunsAlong(unsigned int other) const
  {
    return spline && axis == other;
  }
};

/** What turns samples into a continuous function. */
struct Model
{
  std::array<Kernel, MaximumDimension> kernels;
  Boundary                             boundary{ Boundary::Mirror };
  SliceSpline                          slices{};

  /** Use double coefficients even where the pixel type and the kernel would do with float. */
  bool doublePrecision{};

  /** The samples are coefficients already, so that no prefilter runs. */
  bool prefiltered{};

  /** For a mirrored B-spline in double: cut the sum that starts each recursion off at 1e-10, as ITK does. */
  bool truncatesStart{};

  /** Whether a sample that is not finite spoils the kernel's support around it. Otherwise it is filled like a masked
   * one, and the bounds of a bounded reading say which values it spoils. */
  bool spoilsSupport{ true };

  /** A point this near to a sample or to a midpoint counts as lying on it, wherever that makes a result jump. It is 0
   * in the place of another program, whose own round-off decides. */
  double tieTolerance{ PointTolerance };

  /** If a later step averages the function: along which axes, and how many steps further into a hole that looks. */
  AxisSet      averagedAxes{};
  std::int64_t averagedDepth{};

  /** A piece ignores the samples whose effect is below this share of the range, if its coefficients do not anyway. */
  double invisibleEffect{};

  /** Whether a user has set the kernels, be it to the default. It changes no value. */
  bool kernelsChosen{};

  bool
  NeedsPrefilter(unsigned int axis) const
  {
    return !prefiltered && !kernels[axis].IsInterpolating();
  }

  /** The nearest sample to x is floor(x + NearestRounding()). Halfway, that is the later one. */
  double
  NearestRounding() const
  {
    return 0.5 + tieTolerance;
  }

  bool
  operator==(const Model & other) const
  {
    return kernels == other.kernels && boundary == other.boundary && doublePrecision == other.doublePrecision &&
           prefiltered == other.prefiltered && truncatesStart == other.truncatesStart &&
           spoilsSupport == other.spoilsSupport && averagedAxes == other.averagedAxes &&
           averagedDepth == other.averagedDepth && slices.spline == other.slices.spline;
  }
};
} // namespace ginterp::detail

#endif
