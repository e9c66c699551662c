#include "ginterp/detail/job/Obstacles.h"


#include <algorithm>

namespace ginterp::detail
{
bool
HasCells(const Box & box, unsigned int dimension)
{
  return *std::min_element(box.size.begin(), box.size.begin() + dimension) > 1;
}

const char *
FindDerivativeObstacle(const Comparison & comparison, std::int64_t parameterCount, bool takesFields)
{
  const auto count = [&stages = comparison.stages](TransformStage::Kind kind) {
    return static_cast<std::size_t>(
      std::count_if(stages.begin(), stages.end(), [kind](const TransformStage & stage) { return stage.kind == kind; }));
  };
  if (count(TransformStage::Kind::Field) == 0)
  {
    return "";
  }
  if (count(TransformStage::Kind::Frozen) + 1 != comparison.stages.size() ||
      parameterCount != comparison.domain.box.Count() * comparison.dimension)
  {
    return "a field is optimised with another transform, or off the metric's grid";
  }
  return takesFields ? "" : "this metric of ITK's has no derivative by a field";
}
} // namespace ginterp::detail
