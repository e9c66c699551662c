#ifndef ginterp_cli_resample_FileJob_h
#define ginterp_cli_resample_FileJob_h

#include "cli/resample/ResampleFile.h"
#include "ginterp/detail/job/Plan.h"
#include "io/image/ImageFile.h"

namespace ginterp::cli
{
/** The engine's plan with the files that it names. No pixel of the input has been read yet. */
struct FileJob
{
  FileJob(const ResampleOptions & options, const Feedback & feedback);

  /** For the readers of labels and masks, which keep a reference to it. */
  Feedback ofLabels;

  std::unique_ptr<ImageReader> input;
  std::unique_ptr<ImageReader> mask; // may be null
  ImageHeader                  output;
  detail::Plan                 plan;

  /** One for each of the options' transforms. */
  std::vector<LoadedTransform> transforms;

  /** The files that the output must not replace. */
  std::vector<std::string> sources;
};

/** Hands out parts of an image. One that cannot be read in parts is read once, and kept. */
class Source
{
public:
  /** With `byFrames`, the boxes are runs of frames in their order, and the reader can stream those. */
  explicit Source(ImageReader & reader, bool byFrames = false)
    : m_Reader(reader)
    , m_ByFrames(byFrames)
  {}

  /** Pixels that include `box`. */
  Pixels
  Load(const Box & box)
  {
    Box held = m_Reader.CanStream() ? box : m_Reader.GetHeader().grid.box;
    if (m_ByFrames)
    {
      held = m_Reader.GetHeader().grid.box;
      detail::SetSpan(held, 3, detail::SpanOf(box, 3));
    }
    if (m_Pixels.GetBuffer().data == nullptr || !(m_Pixels.GetBuffer().box == held))
    {
      Release();
      m_Pixels = m_Reader.Read(held);
    }
    return m_Pixels;
  }

  /** Valid until the next call. */
  detail::InputBuffer
  Get(const Box & box)
  {
    return Load(box).GetBuffer().ReadOnly().Crop(box);
  }

  void
  Release()
  {
    m_Pixels = {};
  }

private:
  ImageReader & m_Reader;
  bool          m_ByFrames;
  Pixels        m_Pixels;
};

/** Hands out the parts of a job's mask that go with parts of its input, if it has a mask. */
class MaskSource
{
public:
  explicit MaskSource(const FileJob & files)
    : m_Plan(files.plan)
    , m_Source(files.mask ? std::optional<Source>(*files.mask) : std::nullopt)
  {}

  /** Valid until the next call. */
  std::optional<detail::InputBuffer>
  Get(const Box & inputBox)
  {
    return m_Source ? std::optional(m_Source->Get(m_Plan.MaskFootprint(inputBox))) : std::nullopt;
  }

private:
  const detail::Plan &  m_Plan;
  std::optional<Source> m_Source;
};
} // namespace ginterp::cli

#endif
