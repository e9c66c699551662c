#ifndef ginterp_engine_walk_Domain_h
#define ginterp_engine_walk_Domain_h

#include "base/FlushDenormals.h"
#include "base/Memory.h"
#include "engine/image/Convert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/image/Rows.h"
#include "ginterp/detail/Executor.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
/** The pixels of a grid, or a list of points, cut into numbered batches along the rows of a box. A list is one row. */
class Domain
{
public:
  Domain(const Grid & grid, const std::optional<InputBuffer> & points)
    : m_Points(points)
    , m_Box(points ? points->box : grid.box)
    , m_Batches(m_Box, { PointBatch::Capacity, 1, 1, 1 })
    , m_ToPhysical(points ? Affine{} : grid.IndexToPhysical())
  {}

  const Box &
  GetBox() const
  {
    return m_Box;
  }

  bool
  IsList() const
  {
    return m_Points.has_value();
  }

  const Tiling &
  GetBatches() const
  {
    return m_Batches;
  }

  /** From what Map takes, a grid's indices or a list's points, to physical space. */
  const Mapping &
  ToPhysical() const
  {
    return m_ToPhysical;
  }

  /** Maps a batch's points by a mapping that starts with ToPhysical(). */
  void
  Map(const Mapping & mapping, const Box & batch, PointBatch & points) const
  {
    if (m_Points)
    {
      LoadPoints(*m_Points, batch, points);
      ApplyAffine(mapping.GetFirst(), points, points);
    }
    else
    {
      MapRow(mapping.GetFirst(), batch.start, static_cast<int>(batch.size[0]), points);
    }
    mapping.ApplyRest(points);
  }

private:
  std::optional<InputBuffer> m_Points;
  Box                        m_Box;
  Tiling                     m_Batches;
  Mapping                    m_ToPhysical;
};

/** Where the points of later batches lie in an image, from the present ones. Most registrations turn the image only a
 * little, so that is some rows further on. */
constexpr Vector NextRows{ 0, 4, 0, 0 };

/** A task has at least this many batches, which pay for setting it up. */
constexpr std::int64_t LeastTaskLength = 64;

/** Calls visit(n, batch) for each batch of the domain. Each task gets a visitor of its own from `makeVisitor`. */
template <typename TMakeVisitor>
void
ForEachBatch(const Domain & domain, const Executor & executor, const TMakeVisitor & makeVisitor)
{
  const Tiling & batches = domain.GetBatches();
  executor.Run(DivideUp(batches.Count(), LeastTaskLength), [&](std::int64_t task) {
    const FlushDenormals flush;
    auto                 visit = makeVisitor();
    for (std::int64_t n = task * LeastTaskLength; n < std::min(batches.Count(), (task + 1) * LeastTaskLength); ++n)
    {
      visit(n, batches[n]);
    }
  });
}

/** The offset of the grid's pixel nearest to a continuous index, counted from its first; -1 beyond the box. */
inline std::int64_t
NearestPixel(const Vector & index, const Box & box)
{
  double offset = 0;
  for (unsigned int axis = MaximumDimension; axis-- > 0;)
  {
    const double place = std::floor(index[axis] + 0.5) - static_cast<double>(box.start[axis]);
    if (!(place >= 0 && place < static_cast<double>(box.size[axis])))
    {
      return -1;
    }
    offset = offset * static_cast<double>(box.size[axis]) + place;
  }
  return static_cast<std::int64_t>(offset);
}
} // namespace ginterp::detail

#endif
