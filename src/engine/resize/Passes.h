#ifndef ginterp_engine_resize_Passes_h
#define ginterp_engine_resize_Passes_h

#include "engine/resize/Schedule.h"
#include "ginterp/detail/image/ValueRange.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
/** A filter along each axis, with its weights computed for one box of outputs. */
class ResizePasses
{
public:
  ResizePasses(AxisFilters filters, const Box & outputs);


  /** Filters one channel in float or double, and holds the results within `range`, if given. Along the axes that a
   * stride serves, `output` may be a part of the box.
   * Gives up, and returns false, if a recursion meets a value that is not finite. */
  [[nodiscard]] bool
  Run(ScalarType           realType,
      const InputBuffer &  samples,
      const OutputBuffer & output,
      const ValueRange *   range,
      const Executor &     executor) const;

private:
  /** The programs of an axis's consecutive segments, all of one length but the last. */
  struct Segments
  {
    std::int64_t             length{};
    std::vector<LineProgram> programs; // empty unless KeepsWeights
  };

  /** Whether a stride serves this axis, so that it has no pass. */
  bool
  Skips(unsigned int axis) const
  {
    return m_Segments[axis].length == 0;
  }

  /** The program of the segment that holds `index`. One that is not kept is compiled into `storage`. */
  const LineProgram &
  ProgramAt(unsigned int axis, const Index & index, LineProgram & storage) const;

  /** The samples, with the outputs in their place along the axes that have no pass. */
  InputBuffer
  Strided(const InputBuffer & source, const Box & box) const;

  template <typename TReal>
  bool
  RunStage(const Stage &        stage,
           const InputBuffer &  from,
           const OutputBuffer & to,
           const ValueRange *   range,
           const Executor &     executor) const;

  AxisFilters                            m_Filters;
  Box                                    m_Outputs;
  std::vector<Stage>                     m_Stages;
  std::array<Segments, MaximumDimension> m_Segments;
};
} // namespace ginterp::detail

#endif
