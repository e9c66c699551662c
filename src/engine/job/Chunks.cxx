#include "engine/job/Chunks.h"

#include "base/Memory.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** A shape of chunk, judged by the one in the middle of the output. */
struct ChunkTrial
{
  /** The shape is that of a stored chunk times two to these powers. */
  std::array<int, MaximumDimension> powers{};
  Box                               box;
  double                            bytes{};
  double                            workPerPixel{};
};

ChunkTrial
TryChunk(const Plan &                              plan,
         const Index &                             stored,
         double                                    bytesPerPixel,
         const std::array<int, MaximumDimension> & powers)
{
  const ImageInfo & input = plan.GetRequest().input;
  const ImageInfo & output = plan.GetOutput();
  ChunkTrial        trial{ powers, output.grid.box };
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t whole = output.grid.box.size[axis];
    const std::int64_t length = std::llround(std::ceil(std::ldexp(stored[axis], powers[axis])));
    trial.box.size[axis] = std::min(length, whole);
    trial.box.start[axis] += (whole - trial.box.size[axis]) / 2;
  }

  // A footprint reaches into about one more stored chunk along each axis, which is decoded whole.
  const Box footprint = plan.Footprint(trial.box);
  double    decoded = 1;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    decoded *= static_cast<double>(std::min(footprint.size[axis] + stored[axis], input.grid.box.size[axis]));
  }
  constexpr double workToDecode = 0.25; // of that for a sample of the footprint
  const auto       samples = static_cast<double>(footprint.Count());
  const auto       pixels = static_cast<double>(trial.box.Count());
  // A chunk that spans a whole axis saves two margins, but those who read the result want compact ones.
  const auto longest = static_cast<double>(*std::max_element(trial.box.size.begin(), trial.box.size.end()));
  trial.workPerPixel = (samples + workToDecode * decoded) / pixels * std::sqrt(longest);
  trial.bytes = samples * static_cast<double>(input.channels * SizeOf(input.type)) +
                pixels * (static_cast<double>(output.channels * SizeOf(output.type)) + bytesPerPixel) +
                static_cast<double>(plan.WorkingMemory(trial.box, 1));
  return trial;
}

/** If the last chunk would be under a quarter of the others, they share it out. */
std::int64_t
WithoutSliver(std::int64_t length, std::int64_t whole)
{
  const std::int64_t rest = whole % length;
  if (rest == 0 || 4 * rest >= length)
  {
    return length;
  }
  // Where there are more chunks than pixels along one, that may only leave another sliver.
  const std::int64_t longer = DivideUp(whole, whole / length);
  return whole % longer == 0 || 4 * (whole % longer) >= longer ? longer : length;
}
} // namespace

Index
PlanChunks(const Plan & plan, const Index & stored, double budget, double bytesPerPixel)
{
  constexpr double                  shortestEdge = 16;
  constexpr std::int64_t            mostPixels = 1 << 24; // leaves tasks for all workers
  std::array<int, MaximumDimension> powers{};
  std::transform(stored.begin(), stored.end(), powers.begin(), [](std::int64_t length) {
    return std::min(-std::ilogb(static_cast<double>(length) / shortestEdge), 0);
  });

  // Where the margin alone exceeds the budget, small chunks would save little memory and cost much time.
  ChunkTrial chunk = TryChunk(plan, stored, bytesPerPixel, powers);
  budget = std::max(budget, 2 * chunk.bytes);
  for (;;)
  {
    std::optional<ChunkTrial> best;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      if (chunk.box.size[axis] == plan.GetOutput().grid.box.size[axis])
      {
        continue;
      }
      powers = chunk.powers;
      ++powers[axis];
      const ChunkTrial doubled = TryChunk(plan, stored, bytesPerPixel, powers);
      if (doubled.bytes <= budget && doubled.box.Count() <= mostPixels &&
          (!best || doubled.workPerPixel < best->workPerPixel))
      {
        best = doubled;
      }
    }
    if (!best)
    {
      break;
    }
    chunk = *best;
  }
  Index shape{};
  std::transform(
    chunk.box.size.begin(), chunk.box.size.end(), plan.GetOutput().grid.box.size.begin(), shape.begin(), WithoutSliver);
  return shape;
}
} // namespace ginterp::detail
