#ifndef ginterp_detail_CheckedJob_h
#define ginterp_detail_CheckedJob_h

#include "ginterp/detail/Request.h"
#include "ginterp/detail/Survey.h"

namespace ginterp::detail
{
class Reorientation;

/** Something about the result that the user may not expect. */
struct Warning
{
  /** Such as "no-overlap". Programs may rely on it; the message may change. */
  std::string code;
  std::string message;

  /** The message with the code in brackets, as every front end shows it. */
  std::string
  GetText() const
  {
    return message + " [" + code + "]";
  }
};

/** A request with its defaults filled in and its combinations checked. It can run whole, or in pieces of the output.
 *
 * Its boxes include the frames of a series, and the channels of its buffers are the pixels' components. */
class CheckedJob
{
public:
  const ImageInfo &
  GetOutput() const
  {
    return m_Output;
  }

  /** What the routes get, for one frame of a series. */
  const ResampleJob &
  GetJob() const
  {
    return m_Job;
  }

  /** Reads no pixel of the input, but may map every pixel of the output. */
  GINTERP_EXPORT std::vector<Warning>
                 FindWarnings() const;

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

  /** Whether `auto` has yet to choose. Then each piece reads the whole input, unless a caller has first shown each
   * part of it once to IncludeInSurvey, and called FinishSurvey. */
  bool
  NeedsSurvey() const
  {
    return m_Unsettled.has_value();
  }

  GINTERP_EXPORT void
  IncludeInSurvey(const InputBuffer & input, const std::optional<InputBuffer> & mask);

  GINTERP_EXPORT void
  FinishSurvey();

  /** Once no survey is needed: the kernel that gives this job's result in the place of the request's. */
  GINTERP_EXPORT Kernel
  GetKernel() const;

  /** The part of the input that `outputBox` depends on. Never empty. */
  GINTERP_EXPORT Box
  Footprint(const Box & outputBox) const;

  /** The part of the mask, in its own indices, that goes with a part of the input. */
  GINTERP_EXPORT Box
  MaskFootprint(Box inputBox) const;

  /** About the bytes that Run allocates to fill `outputBox`. */
  GINTERP_EXPORT std::int64_t
                 WorkingMemory(const Box & outputBox, unsigned int threads) const;

  /** Fills `output` from buffers that hold the required boxes. A mask of any type hides the samples where it is zero or
   * NaN. Throws an Error for a label that the output cannot hold. */
  GINTERP_EXPORT void
  Run(const InputBuffer &                input,
      const std::optional<InputBuffer> & mask,
      const OutputBuffer &               output,
      const Executor &                   executor,
      CoefficientCache *                 cache = nullptr) const;

private:
  friend GINTERP_EXPORT CheckedJob
  Resolve(const Request & request);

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

  /** The type that the routes read, which differs from the input's if colours are weighted by alpha first. */
  ScalarType
  GetSampleType() const;

  /** The mask of a part of the input as uint8, in the input's indices. `storage` takes any converted copy. */
  InputBuffer
  BinaryMask(const InputBuffer & mask, const Box & inputBox, Pixels & storage) const;

  /** `binary`, or a mask of ones, with zeros at the padding. Nothing if these samples have none. */
  std::optional<InputBuffer>
  WithoutPadding(const InputBuffer & samples, const std::optional<InputBuffer> & binary, Pixels & storage) const;

  /** The job for a frame of the input. */
  ResampleJob
  JobOf(std::int64_t frame) const;

  /** The ranges of each channel of these samples, as the routes see them, from `frame` on. */
  std::vector<ValueRange>
  RangesOf(const InputBuffer & samples, const std::optional<InputBuffer> & mask, std::int64_t frame) const;

  void
  RunWithAlpha(const ResampleJob &  job,
               const InputBuffer &  input,
               const OutputBuffer & output,
               const Executor &     executor) const;

  Request     m_Request;
  ImageInfo   m_Output;
  ResampleJob m_Job;

  /** Set for a series whose frames stay apart: what to add to a frame's index in the output to find it in the input. */
  std::optional<std::int64_t> m_FrameOffset;

  /** Empty if all frames have the job's transform. */
  std::vector<Mapping> m_FrameTransforms;

  std::shared_ptr<const Reorientation> m_Reorientation;

  Index m_MaskOffset{};
  bool  m_MaskHasFrames{};
  bool  m_WeighsByAlpha{};
  bool  m_HidesPadding{};

  /** The model with `auto` in it. Until that has chosen, m_Job has a stand-in. */
  std::optional<Model>  m_Unsettled;
  std::optional<Survey> m_Survey;

  /** By frame and component; empty until IncludeInRanges. */
  std::vector<ValueRange> m_Ranges;
};

/** The only place that fills in a default or refuses a combination. Throws an Error that names the cause and the cure.
 */
GINTERP_EXPORT CheckedJob
Resolve(const Request & request);

/** The output that Resolve will choose, for a caller that must announce it before the transform has its values. */
GINTERP_EXPORT ImageInfo
OutputOf(const Request & request);
} // namespace ginterp::detail

#endif
