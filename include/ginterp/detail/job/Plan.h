#ifndef ginterp_detail_job_Plan_h
#define ginterp_detail_job_Plan_h

#include "ginterp/detail/job/Request.h"
#include "ginterp/detail/job/Warning.h"

namespace ginterp::detail
{
class Route;
class Survey;
struct ModulationFindings;

/** Spares the prefilter when the same pixels are resampled again and again. The pixels themselves are compared, by
 * their fingerprint, so a buffer may be refilled at any time. A job that runs only once pays nothing and leaves
 * nothing. */
struct CoefficientCache
{
  bool                          used{};
  std::shared_ptr<const Reader> reader;
  std::array<std::uint64_t, 3>  source{}; // the fingerprints of the samples and the mask, and the channel count
};

/** A request with its defaults filled in, its combinations checked, and its route chosen. It can run whole, or in
 * pieces of the output.
 *
 * Its boxes include the frames of a series, and the channels of its buffers are the pixels' components. A mask has any
 * type, and hides the samples where it is zero or NaN. */
class Plan
{
public:
  const Request &
  GetRequest() const
  {
    return m_Request;
  }

  const ImageInfo &
  GetOutput() const
  {
    return m_Output;
  }

  /** The request's transforms, rotation and shift as one map, from the output's physical space to the input's. For a
   * series, it is that of the first frame. */
  const Mapping &
  GetTransform() const
  {
    return m_Transforms.front();
  }

  /** Those that are known beforehand. It reads no pixel of the input, but may map every pixel of the output. */
  GINTERP_EXPORT Warnings
  FindWarnings() const;

  /** For Product::Function: those that a caller gets if it takes gradients. */
  GINTERP_EXPORT Warnings
  FindGradientWarnings() const;

  /** Whether this is a series whose output has the frames of its input, each made from that one alone. */
  bool
  KeepsFrames() const
  {
    return m_FrameOffset == 0 && m_Output.grid.box.size[3] == m_Request.input.grid.box.size[3];
  }

  /** Whether the job needs the range of the whole input. Then each piece reads all of it, unless a caller has first
   * shown every part of the input to IncludeInRanges. */
  GINTERP_EXPORT bool
  NeedsRanges() const;

  GINTERP_EXPORT void
  IncludeInRanges(const InputBuffer & input, const std::optional<InputBuffer> & mask);

  /** Those that IncludeInRanges has found so far, by frame and component. One without a finite value is unbounded. */
  const std::vector<ValueRange> &
  GetRanges() const
  {
    return m_Ranges;
  }

  /** Whether `auto` has yet to choose. Then each piece reads the whole input, unless a caller has first shown each
   * part of it once to IncludeInSurvey, and called FinishSurvey. */
  bool
  NeedsSurvey() const
  {
    return m_NeedsSurvey;
  }

  GINTERP_EXPORT void
  IncludeInSurvey(const InputBuffer & input, const std::optional<InputBuffer> & mask);

  GINTERP_EXPORT void
  FinishSurvey();

  /** For a caller that has seen no NaN and no infinity in the input. Filling those takes wider margins and a copy, so
   * footprints and memory then shrink. */
  GINTERP_EXPORT void
  AssumeFinite();

  /** Once no survey is needed: the kernel that gives this job's result in the place of the request's. */
  GINTERP_EXPORT Kernel
  GetKernel() const;

  /** The name of each axis's kernel, or one name if they are the same. */
  GINTERP_EXPORT std::string
                 DescribeKernels() const;

  /** A few words on the route of the first frame. */
  GINTERP_EXPORT std::string
                 DescribeRoute() const;

  /** What anti-aliasing learns of a warp by probing it all over the output, for each of its axes. */
  GINTERP_EXPORT std::vector<Stretch>
                 FindStretches() const;

  /** The part of the input that `outputBox` depends on. Never empty. */
  GINTERP_EXPORT Box
  Footprint(const Box & outputBox) const;

  /** The part of the mask, in its own indices, that goes with a part of the input. */
  GINTERP_EXPORT Box
  MaskFootprint(Box inputBox) const;

  /** About the bytes that Run allocates to fill `outputBox`. */
  GINTERP_EXPORT std::int64_t
                 WorkingMemory(const Box & outputBox, unsigned int threads) const;


  /** Fills `output` from buffers that hold the footprints. Returns the warnings that only the work itself brings to
   * light. Throws an Error for a label that the output cannot hold. */
  GINTERP_EXPORT Warnings
  Run(const InputBuffer &                input,
      const std::optional<InputBuffer> & mask,
      const OutputBuffer &               output,
      const Executor &                   executor,
      CoefficientCache *                 cache = nullptr) const;

  /** For Product::Function. `input` is the whole input. */
  GINTERP_EXPORT std::shared_ptr<const Reader>
  MakeReader(const InputBuffer & input, const std::optional<InputBuffer> & mask, const Executor & executor) const;

  /** For Product::Transform: writes how far it moves each point of the grid, with a channel for each axis. */
  GINTERP_EXPORT Warnings
  Tabulate(const OutputBuffer & field, const Executor & executor) const;

  /** For Product::Transform: writes its Jacobian determinant at each point of the grid. */
  GINTERP_EXPORT Warnings
  TabulateJacobian(const OutputBuffer & map, const Executor & executor) const;

  /** For Product::Transform: moves a dense row of doubles, with a channel for each axis, as the picture moves.
   * `backward` takes them from the output to the input instead. A point without a place becomes NaN, and a warning
   * calls it nameOf(its number). */
  GINTERP_EXPORT Warnings
  MovePoints(const OutputBuffer &                             points,
             bool                                             backward,
             const std::function<std::string(std::int64_t)> & nameOf,
             const Executor &                                 executor) const;

private:
  friend GINTERP_EXPORT Plan
  Resolve(const Request & request);

  /** Sets m_Routes. That happens once, and again if a survey changes the kernels. */
  void
  ChooseRoutes();

  /** The route of a frame of the input. */
  const Route &
  RouteOf(std::int64_t frame) const;

  /** Whether each output pixel is a copy of one input pixel, or the fill value. */
  bool
  CopiesSamples() const;

  /** The input's padding, unless the job only copies it. */
  std::optional<double>
  GetPadding() const;

  /** `box` as the routes see it, which is without the frames of a series. */
  Box
  InSpace(Box box) const;

  /** The view of one frame of a series; otherwise the buffer itself. */
  template <typename TVoid>
  BasicBuffer<TVoid>
  FrameOf(BasicBuffer<TVoid> buffer, std::int64_t frame) const;

  /** Whether the frames of a series can run at once, as the channels of one image, so that its points are mapped once.
   */
  bool
  FramesAreChannels() const;


  /** A part of the input, and the caller's mask as uint8 in the input's indices. It has no padding and no ranges yet.
   */
  Source
  MaskedSource(const InputBuffer & input, const std::optional<InputBuffer> & mask, const Box & maskedBox) const;

  /** What a route reads of such a source: one frame, or all from that one on as channels. It has no ranges yet. */
  Source
  FrameSource(const Source & masked, std::int64_t frame, bool asChannels) const;

  /** The ranges of each channel of a source from FrameSource. */
  std::vector<ValueRange>
  RangesOf(const Source & source, std::int64_t frame) const;

  /** A copy that has surveyed the whole input. */
  Plan
  Surveyed(const InputBuffer & input, const std::optional<InputBuffer> & mask) const;

  /** Forgets that a warp has failed or folded, as it may have where planning probed between the pixels. */
  void
  ForgetFailures() const;

  /** Those of the warps that have failed or folded since. */
  Warnings
  FindFailureWarnings() const;

  Request   m_Request;
  ImageInfo m_Output;

  /** While a survey is needed, its model has `auto` in it. */
  Reading      m_Reading;
  ResizeMethod m_Method{};

  /** One of each for all frames, or for each frame. Only Product::Image and Product::Coefficients have routes. */
  std::vector<Mapping>                      m_Transforms;
  std::vector<std::shared_ptr<const Route>> m_Routes;

  /** What the routes have met, under `modulate`. */
  std::shared_ptr<ModulationFindings> m_Findings;

  /** Set for a series whose frames stay apart: what to add to a frame's index in the output to find it in the input. */
  std::optional<std::int64_t> m_FrameOffset;

  /** What to add to a sample's index to find it in the mask. */
  Index m_MaskOffset{};

  bool                    m_NeedsSurvey{};
  std::shared_ptr<Survey> m_Survey;

  /** By frame and component; empty until IncludeInRanges. */
  std::vector<ValueRange> m_Ranges;
};

/** The only place that fills in a default or refuses a combination. Throws an Error that names the cause and the cure.
 */
GINTERP_EXPORT Plan
Resolve(const Request & request);

/** The output that Resolve will choose, for a caller that must announce it before the transform has its values. */
GINTERP_EXPORT ImageInfo
OutputOf(const Request & request);

/** For a host that must know before it has an image: how far from a point a sample matters, along each of `dimension`
 * axes. It does not count a periodic boundary, anti-aliasing, ranges or a survey; see NeedsWholeInput. */
GINTERP_EXPORT Index
RadiusOf(const Model & model, ScalarType inputType, unsigned int dimension, bool masked);

/** Whether any sample may matter to any point, with these options besides the model. */
GINTERP_EXPORT bool
NeedsWholeInput(const Model & model, const Options & options);
} // namespace ginterp::detail

#endif
