#ifndef ginterp_engine_warp_PrefilteredWarp_h
#define ginterp_engine_warp_PrefilteredWarp_h

#include "engine/sample/Job.h"

namespace ginterp::detail
{
/** How far from a point the samples matter to a job that reads coefficients. */
Index
ReachOf(const Job & job, bool withHoles);

/** Prefilters no more of the source than the output reads, and interpolates: in a Sweep if one suits, and otherwise
 * from a whole copy. With `copiesAll`, such a copy is of all the source.
 *
 * Under a warp, finding that part for sure would take mapping every pixel twice. So it goes by the likely bounds, and
 * makes a second pass over the few tiles, if any, that leave them. */
void
PrefilterAndWarp(const Job &          job,
                 const Source &       source,
                 bool                 copiesAll,
                 const OutputBuffer & output,
                 const Executor &     executor);

/** About the most memory that its coefficients take. */
std::int64_t
BytesToPrefilter(const Job & job, const InputBuffer & samples, const Box & outputBox);

/** Of the time. Reading a pixel takes about three times as long as prefiltering a sample. */
inline double
PrefilterShare(const Box & samples, const Box & pixels)
{
  return static_cast<double>(samples.Count()) / static_cast<double>(samples.Count() + 3 * pixels.Count());
}
} // namespace ginterp::detail

#endif
