#ifndef ginterp_engine_prefilter_Layout_h
#define ginterp_engine_prefilter_Layout_h

#include "engine/prefilter/CoefficientArray.h"

namespace ginterp::detail
{
/** The axes of an image, from the one whose elements are adjacent in memory. */
using AxisOrder = std::array<unsigned int, MaximumDimension>;

/** The order in which the samplers take the axes: those that are interpolated, those whose nearest sample is taken, and
 * those with a single one. */
AxisOrder
SamplingOrderOf(const Box & box, const Model & model);

/** Where the coefficients of an image lie in memory. Every array is by storage axis. */
struct Layout
{
  Layout(const Box & imageBox, const Model & imageModel, ScalarType type, const AxisOrder & order);

  template <typename TVoid>
  BasicBuffer<TVoid>
  InStorageOrder(const BasicBuffer<TVoid> & buffer) const
  {
    BasicBuffer<TVoid> result = buffer;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      SetSpan(result.box, a, SpanOf(buffer.box, imageAxis[a]));
      result.stride[a] = buffer.stride[imageAxis[a]];
    }
    return result;
  }

  /** The bytes that Allocate takes. */
  std::int64_t
  Bytes(ScalarType type, std::int64_t channels) const;

  /** An array with this layout, whose elements have yet to be written. */
  template <typename TReal>
  std::shared_ptr<CoefficientArray<TReal>>
  Allocate(std::int64_t channels) const;

  AxisOrder    imageAxis;
  AxisOrder    samplingOrder;
  Box          box;
  Model        model;
  Index        margin{};
  Index        stride{};
  std::int64_t origin{};
  std::int64_t channelStride{ 1 };
};
} // namespace ginterp::detail

#endif
