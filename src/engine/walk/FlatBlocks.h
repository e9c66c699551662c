#ifndef ginterp_engine_walk_FlatBlocks_h
#define ginterp_engine_walk_FlatBlocks_h

#include "engine/geometry/Bounds.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
/** Where an image is constant, in blocks of a few samples. A background, and the inside of a label, are.
 *
 * A reading that stays within the corners of each cell has that same value there, so its pixels need no coordinates. */
class FlatBlocks
{
public:
  /** Whether the samples are a plane or a volume whose rows are contiguous. */
  static bool
  Suit(const InputBuffer & samples);

  /** Which constants count. Any kernel gives NaN amid NaN. */
  enum class Values : std::uint8_t
  {
    Any,
    NotANumber
  };

  /** The samples stay alive. It reads little of an image that is nowhere flat. */
  FlatBlocks(const InputBuffer & samples, Boundary boundary, Values values, const Executor & executor);

  /** The pixels at one end of some rows, all of which that lie inside the input have one value. */
  struct End
  {
    std::int64_t        length{};
    std::vector<double> value;
  };

  /** For a small box of the output, and an affine map to the samples. The two ends do not overlap. */
  void
  FindEnds(const Affine & toIndices, const Box & rows, End & left, End & right) const;

private:
  void
  MarkRowOfBlocks(const Index & firstBlock, std::vector<std::uint8_t> & differences);

  /** The corners of the cells of the points within the bounds. Nothing if all lie outside the image. */
  std::optional<Box>
  CornersWithin(const Bounds & points) const;

  bool
  IsFlat(const Box & samples) const;

  /** Adds pixels with these bounds to an end, if they have its value. */
  bool
  TryToExtend(const Bounds & points, End & end) const;

  InputBuffer m_Samples;
  Boundary    m_Boundary;
  Values      m_Values;

  /** By block: not zero if one of its samples may differ from the next along some axis. */
  std::vector<std::uint8_t> m_Varies;
  Index                     m_Blocks{ 1, 1, 1, 1 };
};
} // namespace ginterp::detail

#endif
