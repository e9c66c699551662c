#ifndef ginterp_engine_walk_Traversal_h
#define ginterp_engine_walk_Traversal_h

#include "engine/walk/Coverage.h"
#include "engine/walk/FlatBlocks.h"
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

/** How to fill an output. Each pixel is mapped to the input's indices. Those that have a value are left to a writer,
 * and the others get the constant that `coverage` has for them. */
struct Walk
{
  const Mapping &                                 toIndices;
  const Coverage &                                coverage;
  const OutputBuffer &                            output;
  std::function<std::unique_ptr<SegmentWriter>()> makeWriter;

  /** If set, a pixel whose cell lies in a flat part of the input may get its value without the writer. */
  const FlatBlocks * flat{};

  /** If set, the writer cannot serve a point beyond these bounds. */
  std::optional<Bounds> served{};
};

/** Whether the pixels of a row that get a value are one run, along a line. Only then are flat blocks used. */
inline bool
WalksByLines(const Mapping & toIndices, const Coverage & coverage)
{
  return toIndices.IsAffine() && !coverage.extent.Extends() && coverage.exclusions.empty();
}

/** Tiles small enough for their part of the input to stay in the cache at any angle, and large enough to pay for a
 * task. */
std::vector<Box>
UsualTilesOf(const Box & box);

/** Walks some tiles of the output. Returns those that it has left unfinished because a point was not served. */
std::vector<Box>
Traverse(const Walk & walk, const std::vector<Box> & tiles, const Executor & executor);

/** Walks all of the output, for a writer that serves every point. */
void
Traverse(const Walk & walk, const Executor & executor);

/** Writes only those constants, over the result of a route that does not go pixel by pixel. */
void
FillUncovered(const Mapping &      toIndices,
              const Coverage &     coverage,
              const OutputBuffer & output,
              const Executor &     executor);
} // namespace ginterp::detail

#endif
