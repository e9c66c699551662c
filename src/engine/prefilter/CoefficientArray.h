#ifndef ginterp_engine_prefilter_CoefficientArray_h
#define ginterp_engine_prefilter_CoefficientArray_h

#include "base/Memory.h"
#include "engine/prefilter/Coefficients.h"

namespace ginterp::detail
{
/** Room for the taps of any kernel, the extra one at a jump, and whole vectors of them. */
constexpr int TapCapacity = 24;
static_assert(TapCapacity >= RoundUp(Kernel::MaximumSupport + 1, 8));

/** One axis of a CoefficientArray, with its kernel in the form that the samplers read.
 *
 * For the continuous index x, let u = clamp(x - start, low, high) + toCell and t = u - floor(u). The taps are the
 * elements floor(u) - taps + 1 ... floor(u), and tap i has the weight sum_p polynomial[0][p][i] t^p. */
template <typename TReal>
struct CoefficientAxis
{
  unsigned int imageAxis{};
  std::int64_t size{ 1 };
  std::int64_t stride{};
  double       start{};
  double       low{};
  double       high{};
  int          taps{ 1 };
  int          degree{};

  /** Half the taps or, where the nearest sample is taken, Model::NearestRounding. */
  double toCell{ 0.5 };

  /** By order of derivative: the same, plus Model::tieTolerance if that derivative jumps. A point just before a jump
   * then falls in the same cell as one on it. */
  double toCellPastJumps[3]{};

  std::int64_t margin{};

  /** The derivatives above this order jump at t = 0. */
  int regularity{};

  /** By order of derivative, power and tap. */
  alignas(CacheLine) TReal polynomial[3][Kernel::MaximumDegree + 1][TapCapacity]{};

  /** The weights at a jump, by order of derivative and tap. They start one element earlier. */
  alignas(CacheLine) TReal atJump[3][TapCapacity]{};

  /** Such an axis has margins. */
  bool
  IsInterpolated() const
  {
    return low < 0;
  }
};

/** Coefficients as the samplers read them.
 *
 * The axes that are interpolated come first. Each has margins that hold the coefficients of the extended image, so
 * that no tap needs a test. The other axes, where the nearest sample is taken, only add to the offset.
 *
 * The first axis has the stride 1, except in a window whose points lie along its rows: there, all points of a batch
 * differ only along the axis with that stride, where the nearest sample is taken. */
template <typename TReal>
struct CoefficientArray
{
  CoefficientAxis<TReal> axes[MaximumDimension];
  int                    interpolatedCount{};
  int                    axisCount{};    // the rest have one sample
  bool                   hasOneKernel{}; // on all interpolated axes
  Boundary               boundary{};
  double                 tieTolerance{};
  std::int64_t           channelStride{};
  const TReal *          origin{};
  AlignedArray<TReal>    storage;

  /** The axis whose elements lie in a ring, if any, and what follows from MakeRing. */
  int    ringAxis{ -1 };
  double lapsPerCell{};
  double lapsAtZero{};
  double lapLength{};

  /** Says that element k of an axis is stored in the place of element k - size, down to the first of the margin, and
   * that the first taps - 1 places are repeated after the last. */
  void
  MakeRing(int a, std::int64_t size)
  {
    // Half an element keeps the quotient clear of whole numbers.
    ringAxis = a;
    lapsPerCell = 1 / static_cast<double>(size);
    lapsAtZero = (static_cast<double>(axes[a].margin - axes[a].taps + 1) + 0.5) * lapsPerCell;
    lapLength = static_cast<double>(size * axes[a].stride);
  }

  /** The tap count, if all interpolated axes share it; else 0. */
  int
  CommonTaps() const
  {
    for (int a = 1; a < interpolatedCount; ++a)
    {
      if (axes[a].taps != axes[0].taps)
      {
        return 0;
      }
    }
    return axes[0].taps;
  }
};

template <typename TReal>
const CoefficientArray<TReal> &
ArrayOf(const Coefficients & coefficients)
{
  return *static_cast<const CoefficientArray<TReal> *>(coefficients.GetArray());
}

} // namespace ginterp::detail

#endif
