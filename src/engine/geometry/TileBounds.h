#ifndef ginterp_engine_geometry_TileBounds_h
#define ginterp_engine_geometry_TileBounds_h

#include "engine/geometry/Bounds.h"

#include <map>
#include <mutex>

namespace ginterp::detail
{
/** Bounds that hold the images of a box's pixels if the mapping is affine, and nearly always if it is a smooth warp. It
 * maps about one pixel in a thousand. */
Bounds
LikelyBoundsOf(const Mapping & mapping, const Box & box);

/** The mapping's mean derivative across the middle of a box. */
Matrix
SlopesWithin(const Mapping & mapping, const Box & box);

/** Bounds that surely hold the images of any part of an output. Under a warp, it maps each tile of the output at most
 * once, however many parts a planner asks about. Threads may share it. */
class SureBounds
{
public:
  /** The mapping stays alive. */
  SureBounds(const Mapping & mapping, const Box & output)
    : m_Mapping(mapping)
    , m_Output(output)
  {}

  Bounds
  Of(const Box & part) const;

private:
  const Mapping & m_Mapping;
  Box             m_Output;

  mutable std::mutex              m_Mutex;
  mutable std::map<Index, Bounds> m_Tiles; // by their first pixels
};
} // namespace ginterp::detail

#endif
