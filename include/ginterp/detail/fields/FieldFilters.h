#ifndef ginterp_detail_fields_FieldFilters_h
#define ginterp_detail_fields_FieldFilters_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/image/Buffer.h"


/** What ITK's filters of displacement fields compute, in batches and equal to theirs to round-off. Buffers are dense,
 * in two or three dimensions. A field is of float or double, with a channel for each axis. */
namespace ginterp::detail
{
/** The field that moves each point of `grid` by `first`, and then by `second`. */
GINTERP_EXPORT void
ComposeFields(const InputBuffer &  first,
              const Grid &         grid,
              const PointMap &     second,
              const OutputBuffer & composed,
              const Executor &     executor);

/** Maps one row of points, which have a channel for each axis. The two buffers may be the same. */
GINTERP_EXPORT void
MovePoints(const InputBuffer & points, const Mapping & mapping, const OutputBuffer & moved, const Executor & executor);

/** By how many pixels an inverse field misses. */
struct InversionError
{
  double mean{};
  double largest{};
};

struct FieldInversion
{
  Grid         grid;
  PointMap     forward;
  unsigned int mostIterations{};

  /** Reaching either ends the iteration. */
  InversionError tolerance;
  bool           keepsBorderStill{};
};

/** Improves `inverse` by the damped fixed-point iteration of itk::InvertDisplacementFieldImageFilter. Like that, it
 * returns the error before the last step. */
GINTERP_EXPORT InversionError
InvertField(const FieldInversion & job, const OutputBuffer & inverse, const Executor & executor);

/** Convolves a field along an axis with an even filter, of which `taps` are those from the centre on. The samples at
 * both ends are repeated. The two buffers have one box and one type, and do not overlap. */
GINTERP_EXPORT void
SmoothField(const InputBuffer &         field,
            unsigned int                axis,
            const std::vector<double> & taps,
            const OutputBuffer &        smoothed,
            const Executor &            executor);
} // namespace ginterp::detail

#endif
