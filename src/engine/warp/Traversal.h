#ifndef ginterp_engine_warp_Traversal_h
#define ginterp_engine_warp_Traversal_h

#include "engine/Footprint.h"
#include "engine/geometry/Coordinates.h"
#include "ginterp/detail/Resample.h"

#include <functional>
#include <memory>

namespace ginterp::detail
{
/** Round-off in a geometry, in pixels. Headers often hold their spacing as a float. */
constexpr double IndexTolerance = 1e-6;

/** From output indices to continuous input indices. Where an affine map sends every output pixel within
 * IndexTolerance of a sample, or of a midpoint between two, it is made to hit it exactly. */
Mapping
IndexMappingOf(const ResampleJob & job);

/** The least and the greatest continuous index that count as inside the job's input. */
Bounds
ExtentOf(const ResampleJob & job);

/** Whether any output pixel maps inside the input. */
bool
Overlaps(const ResampleJob & job);

/** Up to PointBatch::Capacity consecutive output pixels along axis 0, and where they lie in the input. */
struct Segment
{
  PointBatch points;

  /** The output index of pixel 0. */
  Index first{};

  /** The pixels begin ... end-1 need a value. All of them that keep it lie within the input, folded if need be. */
  int begin{};
  int end{};

  /** Channel 0 of pixel 0 in the output buffer. */
  std::byte * output{};
};

/** Writes the pixels begin ... end-1 of a segment. Each serves one thread. */
class SegmentWriter
{
public:
  virtual ~SegmentWriter() = default;

  virtual void
  Write(const Segment & segment) = 0;

  /** The same for a segment that starts at 0, and whose points are not yet set but lie on `line`. */
  virtual void
  WriteLine(const PointLine & line, Segment & segment)
  {
    MapLine(line, segment.end, segment.points);
    Write(segment);
  }

  /** A hint: later segments will lie this far from the present one, in the input. */
  virtual void
  LookAhead(const Vector & /*distance*/)
  {}
};

/** Walks the output in tiles that keep their part of the input in the cache. It maps each pixel, leaves those
 * inside the input to a writer, and gives the others the job's fill value. */
void
Traverse(const ResampleJob &                                     job,
         const Mapping &                                         indexMapping,
         const OutputBuffer &                                    output,
         const std::function<std::unique_ptr<SegmentWriter>()> & makeWriter,
         const Executor &                                        executor);

/** The sample nearest to a continuous index, within the box. Halfway, the later one. */
inline Index
NearestIndex(const Vector & point, const Box & box)
{
  Index index = box.start;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double x = point[axis] - static_cast<double>(box.start[axis]) + 0.5;
    const auto   last = static_cast<double>(box.size[axis] - 1);
    index[axis] += static_cast<std::int64_t>(x > 0 ? (x < last ? x : last) : 0);
  }
  return index;
}
} // namespace ginterp::detail

#endif
