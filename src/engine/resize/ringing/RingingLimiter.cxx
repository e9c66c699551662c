#include "engine/resize/ringing/RingingLimiter.h"

#include "base/FlushDenormals.h"
#include "engine/geometry/IndexMapping.h"
#include "engine/image/Rows.h"
#include "engine/resize/ringing/LobeTile.h"

#include <atomic>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The lobes on each side that a result depends on: two for the lower bound, and then two for the upper one. */
constexpr std::int64_t LobesAround = 4;

/** An excess that is not worth moving. The tails of a flat background's ringing are far longer than they matter. */
double
NegligibleExcess(ScalarType outputType, const ValueRange * range)
{
  constexpr double ofOneLevel = 1.0 / 128;
  constexpr double ofTheRange = 1e-8;
  if (IsInteger(outputType))
  {
    return ofOneLevel;
  }
  const double width = range != nullptr ? range->highest - range->lowest : 0;
  return std::isfinite(width) ? ofTheRange * width : 0;
}
} // namespace

RingingLimiter::RingingLimiter(AxisFilters filters, const Box & outputs, const Index & distances)
  : m_Filters(std::move(filters))
  , m_Outputs(outputs)
  , m_Distances(distances)
{}

std::optional<RingingLimiter>
RingingLimiter::For(const AxisFilters & filters, const Box & outputs)
{
  // The lobes alternate with the coarser of the two grids. Far wider ones would make the margins the bulk of the work.
  constexpr double widestLobe = 64;
  Index            distances{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double distance = std::max(1.0, std::round(1 / std::abs(filters[axis].GetMap().step) + IndexTolerance));
    if (filters[axis].Rings() && distance <= widestLobe && distance < static_cast<double>(outputs.size[axis]))
    {
      distances[axis] = static_cast<std::int64_t>(distance);
    }
  }
  if (distances == Index{} || outputs.Count() == 0)
  {
    return std::nullopt;
  }
  return RingingLimiter(filters, outputs, distances);
}

Box
RingingLimiter::Widened(const Box & box) const
{
  Index reach = m_Distances;
  for (std::int64_t & distance : reach)
  {
    distance *= LobesAround;
  }
  return WidenedWithin(box, reach, m_Outputs);
}

Index
RingingLimiter::GetMargin() const
{
  Index margin{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    // A filter's reach is rounded up, so it may exceed the samples that the filter asks for by one.
    const Reach own = m_Filters[axis].GetReach();
    const auto  ranges = static_cast<std::int64_t>(std::ceil(RadiusOfRanges(m_Filters[axis])));
    margin[axis] = m_Filters[axis].Rings() ? std::max<std::int64_t>(ranges + 1 - own.core - own.tail, 0) : 0;
  }
  return margin;
}

Reaches
RingingLimiter::GetReaches() const
{
  Reaches reaches{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const AxisFilter & filter = m_Filters[axis];
    const double       lobes = static_cast<double>(LobesAround * m_Distances[axis]) * std::abs(filter.GetMap().step);
    reaches[axis] = filter.GetReach();
    reaches[axis].core += static_cast<std::int64_t>(std::ceil(std::min(lobes, static_cast<double>(AnyDepth))));
  }
  return reaches;
}

Index
RingingLimiter::SlabShape(const Box & box) const
{
  constexpr std::int64_t enoughPixels = 1 << 17;
  constexpr std::int64_t enoughSlabs = 8;
  Index                  shape = box.size;
  for (unsigned int axis = MaximumDimension - 1; axis > 0; --axis)
  {
    if (m_Filters[axis].IsStride(SpanOf(box, axis)))
    {
      shape[axis] = 1;
      shape[axis] = std::min(box.size[axis], DivideUp(enoughPixels, Box{ {}, shape }.Count()));
    }
  }
  return Tiling(box, shape).Count() >= enoughSlabs ? shape : box.size;
}

Index
RingingLimiter::TileShape() const
{
  // By the number of axes that ring: the length along those. Any other axis has no margin, and makes up the volume.
  constexpr std::array<std::int64_t, MaximumDimension + 1> lengths{ 0, 4096, 128, 40, 16 };
  constexpr std::int64_t                                   enoughPixels = 8192;
  constexpr std::int64_t                                   shortestRow = 32;
  constexpr std::int64_t                                   usefulRow = 112;
  const auto                                               ringing =
    std::count_if(m_Distances.begin(), m_Distances.end(), [](std::int64_t distance) { return distance > 0; });

  Index shape{ shortestRow, 1, 1, 1 };
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (m_Distances[axis] > 0)
    {
      const std::int64_t longest =
        std::max({ lengths.at(ringing), axis == 0 ? usefulRow : 0, 2 * LobesAround * m_Distances[axis] });
      shape[axis] = DivideUp(m_Outputs.size[axis], DivideUp(m_Outputs.size[axis], longest));
    }
  }
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (m_Distances[axis] == 0)
    {
      shape[axis] = std::min(m_Outputs.size[axis], shape[axis] * DivideUp(enoughPixels, Box{ {}, shape }.Count()));
    }
  }
  return shape;
}

std::int64_t
RingingLimiter::Bytes(const Box & box, ScalarType realType) const
{
  const Box slab = Widened({ box.start, SlabShape(box) });
  Box       tile{ {}, TileShape() };
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    tile.size[axis] = std::min(tile.size[axis] + 2 * LobesAround * m_Distances[axis], slab.size[axis]);
  }
  const std::int64_t tiles = 2 * ElementsOfLobeTile(tile, m_Distances);
  const std::int64_t limiting = (ElementsOfRanges(m_Filters, slab) + tiles) * SizeOf(realType);
  const std::int64_t oneSlab =
    slab.Count() * SizeOf(realType) + std::max(limiting, BytesOfStages(m_Filters, slab, realType));
  return slab == Widened(box) ? oneSlab : 2 * oneSlab;
}

template <typename TReal>
bool
RingingLimiter::RunSlab(const ResizePasses & passes,
                        const InputBuffer &  samples,
                        const Source &       original,
                        const OutputBuffer & output,
                        const ValueRange *   range,
                        const Executor &     executor) const
{
  // The shares of the time.
  constexpr double filtering = 0.6;
  constexpr double ranging = 0.1;

  const Box  wide = Widened(output.box);
  const auto storage = AllocateAligned<TReal>(wide.Count());
  const auto filtered = OutputBuffer::Dense(storage.get(), ScalarTypeOf<TReal>(), wide);
  if (!passes.Run(ScalarTypeOf<TReal>(), samples, filtered, nullptr, executor.Part(filtering)))
  {
    executor.Part(1 - filtering).Run(1, [](std::int64_t) {}); // the progress still sums to 1
    return false;
  }
  const NearbyRanges<TReal> ranges(m_Filters, original, wide, executor.Part(ranging));

  const Tiling tiling(output.box, TileShape());
  executor.Part(1 - filtering - ranging).Run(tiling.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    LobeTile<TReal>      tile(filtered.ReadOnly(), Widened(tiling[n]), m_Distances, ranges);
    tile.Limit(static_cast<TReal>(NegligibleExcess(output.type, range)));
    tile.Store(output.Crop(tiling[n]), range);
  });
  return true;
}

bool
RingingLimiter::Run(const ResizePasses & passes,
                    ScalarType           realType,
                    const InputBuffer &  samples,
                    const Source &       original,
                    const OutputBuffer & output,
                    const ValueRange *   range,
                    const Executor &     executor) const
{
  const auto runSlab =
    realType == ScalarType::Float32 ? &RingingLimiter::RunSlab<float> : &RingingLimiter::RunSlab<double>;
  const Tiling slabs(output.box, SlabShape(output.box));
  if (slabs.Count() == 1)
  {
    return (this->*runSlab)(passes, samples, original, output, range, executor);
  }
  std::atomic<bool> finite{ true };
  executor.Run(slabs.Count(), [&](std::int64_t n) {
    if (finite && !(this->*runSlab)(passes, samples, original, output.Crop(slabs[n]), range, Executor()))
    {
      finite = false;
    }
  });
  return finite;
}
} // namespace ginterp::detail
