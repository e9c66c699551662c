#ifndef ginterp_engine_prefilter_Survey_h
#define ginterp_engine_prefilter_Survey_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/prefilter/Model.h"

#include <optional>

namespace ginterp::detail
{
struct LineSpectrum;

/** Short runs of samples along each axis of space, from which `auto` chooses its kernels. Their places follow from the
 * image's size alone, so the image may be shown in any parts and in any order. Frames and channels are pooled.
 * With each run come its images under all flips and swaps of axes, so the way they are stored changes nothing. */
class Survey
{
public:
  GINTERP_EXPORT
  Survey(const Box & whole, std::int64_t channels, bool fourthIsTime = true);

  /** Samples where the uint8 `mask` is zero are left out. */
  GINTERP_EXPORT void
  Include(const InputBuffer & samples, const std::optional<InputBuffer> & mask = std::nullopt);

  /** Nothing if the axis is short, or its runs are too few, mostly NaN or flat. */
  GINTERP_EXPORT std::optional<LineSpectrum>
                 SpectrumAlong(unsigned int axis) const;

  /** `model` with a single function for each axis. An axis without a spectrum, and time, get omoms3. */
  GINTERP_EXPORT Model
  Settle(Model model) const;

private:
  struct Run
  {
    Index        start;
    std::int64_t channel;
    bool         isReversed;
  };

  /** The runs along an axis that follow from the n-th point of an even sequence. */
  std::vector<Run>
  RunsAt(std::int64_t n, const Box & whole, std::int64_t channels, unsigned int axis, std::int64_t length) const;

  struct Axis
  {
    std::int64_t     length{};
    std::vector<Run> runs;

    /** `length` for each run, with NaN for what is hidden or not finite. */
    std::vector<double> values;
    std::int64_t        visibleCount{};
    std::int64_t        finiteCount{};
  };

  std::vector<Axis> m_Axes; // those of space
  int               m_LongAxisCount{};
};

/** Whether a kernel is `auto` or `auto6`. */
GINTERP_EXPORT bool
NeedsSurvey(const Model & model);

/** `model` with a single function for each axis, for planning with no samples. `auto` counts as the member that takes
 * the most memory. */
GINTERP_EXPORT Model
PlaceholderFor(Model model);

/** The kernels of a settled model's leading axes, as one. */
GINTERP_EXPORT Kernel
KernelOf(const Model & model, unsigned int dimension);
} // namespace ginterp::detail

#endif
