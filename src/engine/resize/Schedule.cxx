#include "engine/resize/Schedule.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace ginterp::detail
{
namespace
{
using Axes = std::vector<unsigned int>;

/** Whether the pass at `position` and the next are those within a plane. */
bool
SharesPlane(const Axes & order, std::size_t position)
{
  return position + 1 < order.size() && order[position] + order[position + 1] == 1;
}

/** The work of each pass on the whole image, in multiplications. */
std::vector<double>
CostsOf(const AxisFilters & filters, const Axes & order)
{
  // What an element costs besides its taps, by measurement.
  constexpr double recursion = 5;
  constexpr double transposition = 3;
  constexpr double memory = 8;

  const auto outputsOf = [&](unsigned int axis) { return filters[axis].GetMap().outputs; };
  const auto lengthOf = [&](unsigned int axis) {
    return static_cast<double>(filters[axis].SamplesFor(outputsOf(axis)).count);
  };
  double elements = 1;
  for (const unsigned int axis : order)
  {
    elements *= lengthOf(axis);
  }
  std::vector<double> costs;
  for (std::size_t position = 0; position < order.size(); ++position)
  {
    const unsigned int axis = order[position];
    const double       lines = elements / lengthOf(axis);
    const double       results = lines * static_cast<double>(outputsOf(axis).count);
    costs.push_back(lines * filters[axis].TapCount(outputsOf(axis).count) + recursion * elements +
                    (axis == 0 ? transposition * (elements + results) : 0) +
                    (SharesPlane(order, position) ? 0 : memory * results));
    elements = results;
  }
  return costs;
}

double
Sum(const std::vector<double> & values)
{
  return std::accumulate(values.begin(), values.end(), 0.0);
}

Axes
CheapestOrder(const AxisFilters & filters, const Box & outputs)
{
  Axes order;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (!filters[axis].IsStride(SpanOf(outputs, axis)))
    {
      order.push_back(axis);
    }
  }
  Axes   best{ 0 };
  double least = std::numeric_limits<double>::infinity();
  for (bool more = !order.empty(); more; more = std::next_permutation(order.begin(), order.end()))
  {
    if (const double cost = Sum(CostsOf(filters, order)); cost < least)
    {
      least = cost;
      best = order;
    }
  }
  return best;
}

/** The samples of a line that are in the work space at a time: those of a segment at an end, or in the middle. */
std::int64_t
SamplesOfSegment(const AxisFilter & filter, const Span & outputs)
{
  const std::int64_t length = filter.SegmentLength(outputs.count);
  std::int64_t       most = 0;
  for (const std::int64_t halves : { 0, 1, 2 })
  {
    most = std::max(most, filter.SamplesFor({ outputs.first + (outputs.count - length) * halves / 2, length }).count);
  }
  return most;
}

/** Tiles pay if they stay near the processor, and are enough for the threads. */
bool
TilesPay(const AxisFilters & filters, const Box & result, unsigned int innerAxis, unsigned int axis)
{
  const std::int64_t width = filters[innerAxis].SegmentLength(result.size[innerAxis]);
  const std::int64_t height = filters[axis].SegmentLength(result.size[axis]);
  const std::int64_t tiles =
    DivideUp(result.size[innerAxis], width) * DivideUp(result.size[axis], height) * result.size[2] * result.size[3];
  return tiles >= 8 && width * SamplesOfSegment(filters[axis], SpanOf(result, axis)) <= 1 << 19;
}
} // namespace

Box
SamplesFor(const AxisFilters & filters, const Box & outputs, const Index & margin)
{
  Box samples;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    SetSpan(samples, axis, filters[axis].SamplesFor(SpanOf(outputs, axis), margin[axis]));
  }
  return samples;
}

bool
KeepsWeights(const AxisFilters & filters, const Box & outputs, unsigned int axis)
{
  const double taps = filters[axis].TapCount(outputs.size[axis]);
  if (taps <= AffordableTaps)
  {
    return true;
  }
  const std::int64_t pixels = std::max(SamplesFor(filters, outputs).Count(), outputs.Count());
  return taps * sizeof(Band::Tap) <= static_cast<double>(pixels) * sizeof(float);
}

std::vector<Stage>
ScheduleOf(const AxisFilters & filters, const Box & outputs)
{
  const Axes                order = CheapestOrder(filters, outputs);
  const std::vector<double> costs = CostsOf(filters, order);

  Box box = outputs;
  for (const unsigned int axis : order)
  {
    SetSpan(box, axis, filters[axis].SamplesFor(SpanOf(outputs, axis)));
  }
  std::vector<Stage> stages;
  for (std::size_t position = 0; position < order.size(); ++position)
  {
    const unsigned int axis = order[position];
    SetSpan(box, axis, SpanOf(outputs, axis));
    Stage stage{ axis, std::nullopt, box, costs[position] / Sum(costs) };
    if (position > 0 && SharesPlane(order, position - 1) && TilesPay(filters, box, order[position - 1], axis))
    {
      stage.innerAxis = order[position - 1];
      stage.share += stages.back().share;
      stages.pop_back();
    }
    stages.push_back(stage);
  }
  return stages;
}

std::int64_t
BytesOfStages(const AxisFilters & filters, const Box & outputs, ScalarType realType)
{
  const std::vector<Stage> stages = ScheduleOf(filters, outputs);
  std::int64_t             most = 0;
  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    const Stage &      stage = stages[i];
    const std::int64_t images =
      (i > 0 ? stages[i - 1].result.Count() : 0) + (i + 1 < stages.size() ? stage.result.Count() : 0);
    const auto workSpace = [&](unsigned int axis, std::int64_t lines) {
      // Samples, inner products and a block of results for each line, and the recursion's own copies of a strip.
      const Span         span = SpanOf(outputs, axis);
      const std::int64_t products = filters[axis].Projects() ? filters[axis].SegmentLength(span.count) + 64 : 0;

      const std::int64_t length = SamplesOfSegment(filters[axis], span) + products + 64;
      if (TakesLinesSingly(length, stage.result.Count() / span.count))
      {
        return 5 * length; // with the recursion's two copies and its table of steps
      }
      return length * (lines + 2 * StripWidth<float>);
    };
    const auto &       inner = stage.innerAxis;
    const std::int64_t lines = inner ? filters[*inner].SegmentLength(outputs.size[*inner]) : 2 * StripWidth<float>;
    most = std::max(most, images + 2 * (workSpace(stage.axis, lines) + (inner ? workSpace(*inner, 32) : 0)));
  }
  double taps = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const bool keeps = KeepsWeights(filters, outputs, axis);
    taps += keeps ? 1.5 * filters[axis].TapCount(outputs.size[axis]) : 2 * AffordableTaps; // segments overlap
  }
  return most * SizeOf(realType) + static_cast<std::int64_t>(taps * sizeof(Band::Tap));
}
} // namespace ginterp::detail
