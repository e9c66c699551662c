#ifndef ginterp_engine_walk_Coverage_h
#define ginterp_engine_walk_Coverage_h

#include "engine/geometry/Extent.h"

#include <functional>
#include <vector>

namespace ginterp::detail
{
/** The points at which an image has a value, and the constants that all others get. A constant is a list for
 * ChannelValue. */
struct Coverage
{
  /** Points within the extent that have no value either. */
  struct Exclusion
  {
    std::function<PointSet(const PointBatch &)> find;
    std::vector<double>                         constant;
  };

  /** The points of a batch that have a value, after Extent::FoldInside. It calls exclude(points, constant) for the
   * others. */
  template <typename TExclude>
  PointSet
  Select(PointBatch & points, const TExclude & exclude) const
  {
    PointSet withValue = extent.FoldInside(points);
    exclude(FirstPoints(points.count) & ~withValue, fill);
    for (const Exclusion & exclusion : exclusions)
    {
      const PointSet excluded = withValue & exclusion.find(points);
      exclude(excluded, exclusion.constant);
      withValue &= ~excluded;
    }
    return withValue;
  }

  Extent extent;

  /** The constant beyond the extent. */
  std::vector<double> fill;

  /** Where several find a point, the first decides. */
  std::vector<Exclusion> exclusions{};
};
} // namespace ginterp::detail

#endif
