#ifndef ginterp_engine_job_Placement_h
#define ginterp_engine_job_Placement_h

#include "base/Text.h"
#include "ginterp/detail/job/Request.h"

// Where a request puts the picture, and on which grid.

namespace ginterp::detail
{
/** Whether the input has a fourth axis that its grid keeps apart from space. That axis is time. */
bool
HasTime(const Request & request);

inline unsigned int
SpaceDimension(const Request & request)
{
  return HasTime(request) ? 3 : request.input.dimension;
}

/** Whether the request has a rotation, a shift or a transform, even one that does nothing. */
inline bool
Moves(const Request & request)
{
  return !request.rotation.empty() || !request.shift.empty() || !request.transforms.empty();
}

/** One of the request's lists by axis, with `unused` for the axes that it leaves out. */
template <typename T>
std::array<T, MaximumDimension>
PerAxis(const Request &                 request,
        const char *                    option,
        const std::vector<T> &          values,
        std::array<T, MaximumDimension> unused)
{
  const unsigned int space = SpaceDimension(request);
  if (values.size() != 1 && values.size() != space && values.size() != request.input.dimension)
  {
    Refuse(
      option, " has ", values.size(), " values for a ", space, "-D image; give one for each axis, or one for all.");
  }
  for (std::size_t axis = 0; axis < std::max<std::size_t>(space, values.size()); ++axis)
  {
    unused[axis] = values[values.size() == 1 ? 0 : axis];
  }
  return unused;
}

/** The request's transforms, rotation and shift as one map, from the output's physical space to the input's.
 * `frame` counts from the first of a series. */
Mapping
TransformOf(const Request & request, std::size_t frame = 0);

bool
MovesEachFrame(const Request & request);

/** For a series whose frames each stay apart on the `output` grid: what to add to a frame's index there to find it in
 * the input. Nothing, if the request interpolates in time or has no time. */
std::optional<std::int64_t>
FrameOffsetOf(const Request & request, const Grid & output);
} // namespace ginterp::detail

#endif
