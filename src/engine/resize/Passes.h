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

  /** Filters one channel in float or double, and holds the results within `range`, if given.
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
    std::vector<LineProgram> programs;
  };

  /** The samples, with the outputs in their place along the axes that have no pass. */
  InputBuffer
  Strided(InputBuffer samples) const;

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
