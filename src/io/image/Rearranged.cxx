#include "io/image/Rearranged.h"

#include <algorithm>
#include <utility>

namespace ginterp::io
{
namespace
{
class RearrangingReader final : public ImageReader
{
public:
  RearrangingReader(std::unique_ptr<ImageReader> stored, ImageHeader header, const Rearrangement & rearrangement)
    : m_Stored(std::move(stored))
    , m_Rearrangement(rearrangement)
    , m_Scales(rearrangement.slope != 1 || rearrangement.intercept != 0)
  {
    m_Header = std::move(header);
    if (m_Scales)
    {
      m_Header.type = ScaledTypeOf(m_Header.type);
    }
    m_Files = m_Stored->GetFiles();
  }

  bool
  CanStream() const override
  {
    return false;
  }

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    const Pixels stored = m_Stored->Read(m_Stored->GetHeader().grid.box);
    const auto & [stride, channelStride, slope, intercept, offset] = m_Rearrangement;
    CopyPixels({ stored.GetBuffer().At({}, offset),
                 stored.GetBuffer().type,
                 pixels.box,
                 stride,
                 pixels.channels,
                 channelStride },
               pixels);
    const auto scale = [&, a = slope, b = intercept](auto * first) {
      std::transform(first, first + pixels.box.Count() * pixels.channels, first, [=](double x) { return a * x + b; });
    };
    if (!m_Scales)
    {
      return;
    }
    if (pixels.type == ScalarType::Float32)
    {
      scale(static_cast<float *>(pixels.data));
    }
    else
    {
      scale(static_cast<double *>(pixels.data));
    }
  }

  std::unique_ptr<ImageReader> m_Stored;
  Rearrangement                m_Rearrangement;
  bool                         m_Scales;
};
} // namespace

std::unique_ptr<ImageReader>
Rearranged(std::unique_ptr<ImageReader> stored, ImageHeader header, const Rearrangement & rearrangement)
{
  return std::make_unique<RearrangingReader>(std::move(stored), std::move(header), rearrangement);
}

std::unique_ptr<ImageReader>
WithComponentsAsFrames(std::unique_ptr<ImageReader> stored, double start, double step)
{
  ImageHeader   header = stored->GetHeader();
  Rearrangement layout{ detail::InputBuffer::Dense(nullptr, header.type, header.grid.box, header.channels).stride };
  layout.stride[3] = 1;
  header.dimension = 4;
  header.grid.box.size[3] = std::exchange(header.channels, 1);
  header.grid.origin[3] = start;
  header.grid.spacing[3] = step;
  header.kind = PixelKind::Scalar;
  header.isList = false;
  return Rearranged(std::move(stored), std::move(header), layout);
}

ScalarType
ScaledTypeOf(ScalarType stored)
{
  return stored == ScalarType::Float32 || detail::SizeOf(stored) <= 2 ? ScalarType::Float32 : ScalarType::Float64;
}
} // namespace ginterp::io
