#ifndef ginterp_engine_Course_h
#define ginterp_engine_Course_h

#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** A step between outputs, in samples, above which an axis shrinks. It allows for rounded headers. */
constexpr double ShrinkingStep = 1.001;

/** From output indices to continuous input indices. Unlike IndexMappingOf, it holds between the pixels too. */
Mapping
UnroundedMappingOf(const ResampleJob & job);

/** Whether every output pixel falls on a sample along this axis of the input, so that any kernel returns that sample.
 */
bool
HitsSamples(const Mapping & indexMapping, unsigned int inputAxis);

/** How an axis of the output runs through the input. */
struct Course
{
  /** The length of a pixel, in samples. Axes of the input that are never averaged do not count. */
  double stretch{};

  /** The input's axis that it follows most closely. */
  unsigned int inputAxis{};
};

/** A map that is not affine is probed all over the output, and the stretch is this quantile of those found. The default
 * ignores jumps, such as those at the edge of a displacement field. */
Course
CourseOf(const ResampleJob & job, unsigned int outputAxis, double quantile = 0.9);
} // namespace ginterp::detail

#endif
