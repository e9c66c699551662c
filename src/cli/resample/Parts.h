#ifndef ginterp_cli_Parts_h
#define ginterp_cli_Parts_h

// Parts of a request's images, in the form that the engine takes.

#include "cli/resample/Request.h"

#include <cmath>

namespace ginterp::cli
{
/** `box` as the engine sees it, which is without the frames of a series. */
inline Box
InSpace(const Request & request, Box box)
{
  if (request.series)
  {
    box.start[3] = 0;
    box.size[3] = 1;
  }
  return box;
}

/** The part of the input that `piece` of the output depends on. */
inline Box
InputBoxFor(const Request & request, const Box & piece)
{
  Box box = request.nonSeparable
              ? request.job.input.box
              : RequiredInputBox(request.job, request.input->GetHeader().type, InSpace(request, piece));
  if (request.series)
  {
    box.start[3] = piece.start[3];
    box.size[3] = piece.size[3];
  }
  return box;
}

/** The engine has one kind of channel, so a series takes one pass per component, with its frames as the channels. */
template <typename TBuffer>
TBuffer
ViewOfPass(const Request & request, TBuffer buffer, std::int64_t component)
{
  if (request.series)
  {
    buffer.data = buffer.At(buffer.box.start, component);
    buffer.channels = buffer.box.size[3];
    buffer.channelStride = buffer.stride[3];
    buffer.box = InSpace(request, buffer.box);
  }
  return buffer;
}

/** Hands out parts of an image. One that cannot be read in parts is read once, and kept. */
class Source
{
public:
  explicit Source(ImageReader & reader)
    : m_Reader(reader)
  {}

  /** Valid until the next call. */
  detail::InputBuffer
  Get(const Box & box)
  {
    if (const Box held = HeldFor(m_Reader, box);
        m_Pixels.GetBuffer().data == nullptr || !(m_Pixels.GetBuffer().box == held))
    {
      m_Pixels = {};
      m_Pixels = m_Reader.Read(held);
    }
    return m_Pixels.GetBuffer().ReadOnly().Crop(box);
  }

  static Box
  HeldFor(const ImageReader & reader, const Box & box)
  {
    return reader.CanStream() ? box : reader.GetHeader().grid.box;
  }

private:
  ImageReader & m_Reader;
  Pixels        m_Pixels;
};

/** Hands out parts of the request's mask, if it has one: 1 where the file is neither zero nor NaN. */
class Mask
{
public:
  explicit Mask(const Request & request)
    : m_Request(request)
  {
    if (request.mask)
    {
      m_Source.emplace(*request.mask);
    }
  }

  /** Valid until the next call. */
  std::optional<detail::InputBuffer>
  Get(const Box & inputBox)
  {
    if (!m_Source)
    {
      return std::nullopt;
    }
    m_Binary = {};
    const detail::InputBuffer stored = m_Source->Get(InSpace(m_Request, inputBox));
    m_Binary = Pixels(ScalarType::UInt8, stored.box);
    auto * next = static_cast<std::uint8_t *>(m_Binary.GetBuffer().data);
    ForEachScalar(stored, [&next](auto value) { *next++ = std::abs(static_cast<double>(value)) > 0; });
    return m_Binary.GetBuffer().ReadOnly();
  }

private:
  const Request &       m_Request;
  std::optional<Source> m_Source;
  Pixels                m_Binary;
};
} // namespace ginterp::cli

#endif
