#ifndef ginterp_engine_walk_Traversal_h
#define ginterp_engine_walk_Traversal_h

#include "engine/walk/Coverage.h"
#include "ginterp/detail/Executor.h"

#include <functional>
#include <memory>

namespace ginterp::detail
{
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

/** Walks the output in tiles that keep their part of the input in the cache. It maps each pixel to the input's indices,
 * leaves those that have a value to a writer, and gives the others the constant that `coverage` has for them. */
void
Traverse(const Mapping &                                         toIndices,
         const Coverage &                                        coverage,
         const OutputBuffer &                                    output,
         const std::function<std::unique_ptr<SegmentWriter>()> & makeWriter,
         const Executor &                                        executor);

/** Writes only those constants, over the result of a route that does not go pixel by pixel. */
void
FillUncovered(const Mapping &      toIndices,
              const Coverage &     coverage,
              const OutputBuffer & output,
              const Executor &     executor);
} // namespace ginterp::detail

#endif
