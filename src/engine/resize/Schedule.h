#ifndef ginterp_engine_resize_Schedule_h
#define ginterp_engine_resize_Schedule_h

#include "engine/resize/lines/AxisFilter.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** One for each axis. */
using AxisFilters = std::vector<AxisFilter>;

/** One sweep through memory. It filters `axis`; with an inner axis, each tile passes through both while it is in
 * the cache, the inner one first. */
struct Stage
{
  unsigned int                axis{};
  std::optional<unsigned int> innerAxis;
  Box                         result;

  /** The part of the whole work. */
  double share{};
};

/** The stages that make `outputs` with the least work; at least one. Axes that a stride can serve get none.
 * The order of the axes follows from the filters' whole outputs, so that all pieces round alike. */
std::vector<Stage>
ScheduleOf(const AxisFilters & filters, const Box & outputs);

/** The samples that the outputs depend on, and `margin` more on each side. */
Box
SamplesFor(const AxisFilters & filters, const Box & outputs, const Index & margin = {});

/** Whether an axis's weights are worth keeping for all its lines. Those of a few long lines would dwarf the image. */
bool
KeepsWeights(const AxisFilters & filters, const Box & outputs, unsigned int axis);

/** About the memory that those stages take on two threads. */
std::int64_t
BytesOfStages(const AxisFilters & filters, const Box & outputs, ScalarType realType);
} // namespace ginterp::detail

#endif
