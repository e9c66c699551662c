#ifndef ginterp_engine_Footprint_h
#define ginterp_engine_Footprint_h

#include "ginterp/detail/Resample.h"

#include <limits>

namespace ginterp::detail
{
/** The indices first ... first + count - 1 of one axis. */
struct Span
{
  std::int64_t first{};
  std::int64_t count{};
};

inline Span
SpanOf(const Box & box, unsigned int axis)
{
  return { box.start[axis], box.size[axis] };
}

inline void
SetSpan(Box & box, unsigned int axis, const Span & span)
{
  box.start[axis] = span.first;
  box.size[axis] = span.count;
}

/** A part of `samples` that holds all those which the boundary rule puts at the indices low ... high. */
Span
FoldedHull(double low, double high, const Span & samples, Boundary boundary);

/** The least and greatest coordinates of some points. */
struct Bounds
{
  static constexpr double Infinity = std::numeric_limits<double>::infinity();

  Vector low{ Infinity, Infinity, Infinity, Infinity };
  Vector high{ -Infinity, -Infinity, -Infinity, -Infinity };

  /** Ignores NaN. */
  void
  Include(const Vector & point);
};

/** The bounds of the image of a box that is wider by `rim` on every side. */
Bounds
BoundsOfCorners(const Affine & affine, const Box & box, double rim = 0);

/** The samples of the job's input that lie within `reach` of where `outputBox` maps to. Never empty. */
Box
FootprintOf(const ResampleJob & job, const Mapping & indexMapping, const Box & outputBox, const Index & reach);
} // namespace ginterp::detail

#endif
