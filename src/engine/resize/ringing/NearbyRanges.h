#ifndef ginterp_engine_resize_ringing_NearbyRanges_h
#define ginterp_engine_resize_ringing_NearbyRanges_h

#include "engine/resize/Schedule.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/sample/Source.h"

namespace ginterp::detail
{
/** How far from an output, in samples, its NearbyRanges looks along a filter's axis. */
double
RadiusOfRanges(const AxisFilter & filter);

/** The lowest and the highest sample around each output. Holes do not count.
 *
 * Along an axis that rings, the samples are grouped into cells of about four pixels, laid out from the middle of the
 * image so that a flip changes nothing, and the cells within six pixels count. Along any other axis, the samples that
 * have weight count. Outputs that have the same cells share one range.
 *
 * Where all those samples are equal, the highest is infinite. One bound is enough there, since the limiter ignores
 * signs. */
template <typename TReal>
class NearbyRanges
{
public:
  /** `source` has one channel, and holds all those within RadiusOfRanges of the outputs. */
  NearbyRanges(const AxisFilters & filters, const Source & source, const Box & outputs, const Executor & executor);

  /** Rows with the same key have the same ranges. */
  std::int64_t
  KeyOfRow(const Index & output) const;

  /** The ranges of `count` outputs along axis 0. */
  void
  CopyRow(const Index & first, std::int64_t count, TReal * low, TReal * high) const;

  /** A dense array of ranges. */
  struct Table
  {
    explicit Table(const Index & tableSize = {});

    Index              size;
    std::vector<TReal> low;
    std::vector<TReal> high;
  };

private:
  Box   m_Outputs;
  Table m_Table;

  /** By axis and output: the place in the table. */
  std::array<std::vector<std::int32_t>, MaximumDimension> m_Places;
};

/** About the most elements that such an object allocates. */
std::int64_t
ElementsOfRanges(const AxisFilters & filters, const Box & outputs);
} // namespace ginterp::detail

#endif
