#ifndef ginterp_engine_warp_Sweep_h
#define ginterp_engine_warp_Sweep_h

#include "engine/prefilter/Window.h"
#include "engine/sample/Job.h"
#include "engine/walk/Traversal.h"

namespace ginterp::detail
{
/** Some boxes of the output, and how to bound their points. */
struct Portion
{
  std::vector<Box> boxes;

  /** BoundsOfPixels, or else LikelyBoundsOf. */
  Bounds (*boundsOf)(const Mapping &, const Box &);
};

/** Interpolation without a whole copy of the coefficients. A window of them moves through the volume, and each tile of
 * the output is computed while the planes that it reads are in it. So the coefficients take little memory, and are read
 * while they are still in the cache.
 *
 * The window moves along y or z, whichever allows tiles with longer rows, or else makes it smaller.
 */
class Sweep
{
public:
  /** For samples without holes or alpha. Nothing, if the job is no volume, its window would be most of the samples, or
   * the whole copy is small. It reads no pixel. */
  static std::optional<Sweep>
  For(const Job & job, const InputBuffer & samples, const Box & outputBox);

  /** Those of the window. Under a warp, this is only a guess. */
  std::int64_t
  Bytes() const;

  /** Fills a portion of a walk's output, with writers of its own. Returns the tiles that had a point beyond their
   * bounds, or beyond those that the walk serves. Returns nothing if it gives up: for a coefficient that is not finite,
   * or for a warp that is too wild. */
  std::optional<std::vector<Box>>
  Run(const Source & source, Walk walk, const Portion & portion, const Executor & executor) const;

private:
  Sweep(const Job & job, const InputBuffer & samples, unsigned int axis, const Matrix & slopes);

  /** A tile of the output, and the planes that it reads. */
  struct Tile
  {
    Box  box;
    Span planes;
  };

  std::vector<Tile>
  TilesOf(const Portion & portion, const Executor & executor) const;

  bool
  IsWorthIt(const CoefficientWindow::Shape & shape) const;

  const Job *              m_Job;
  InputBuffer              m_Samples;
  Index                    m_TileShape{ 1, 1, 1, 1 };
  CoefficientWindow::Shape m_Window;
};
} // namespace ginterp::detail

#endif
