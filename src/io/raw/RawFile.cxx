#include "io/raw/RawFile.h"

#include "engine/image/Convert.h"
#include "io/Damage.h"
#include "io/HalfFloat.h"

#include "nifti1_io.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io
{
namespace
{
/** Calls visit(pixel in the image, pixel in the box, count) for each run of `box` that is contiguous in both. */
template <typename TVisitor>
void
ForEachRun(const detail::Index & size, const Box & box, std::int64_t longest, TVisitor && visit)
{
  std::int64_t length = box.size[0];
  for (unsigned int axis = 1; axis < size.size(); ++axis)
  {
    if (box.size[axis - 1] != size[axis - 1])
    {
      break;
    }
    length *= box.size[axis];
  }
  for (std::int64_t first = 0; first < box.Count(); first += length)
  {
    std::int64_t inImage = 0;
    std::int64_t rest = first;
    std::int64_t stride = 1;
    for (unsigned int axis = 0; axis < size.size(); ++axis)
    {
      inImage += (box.start[axis] + rest % box.size[axis]) * stride;
      rest /= box.size[axis];
      stride *= size[axis];
    }
    for (std::int64_t done = 0; done < length; done += longest)
    {
      visit(inImage + done, first + done, std::min(longest, length - done));
    }
  }
}

void
Swap(const detail::OutputBuffer & row)
{
  if (const auto scalarBytes = static_cast<int>(detail::SizeOf(row.type)); scalarBytes > 1)
  {
    nifti_swap_Nbytes(row.box.Count(), scalarBytes, row.data);
  }
}

/** to[i] = slope * from[i] + intercept, for two rows. They may be the same memory, if that changes nothing. */
void
Transcribe(const detail::InputBuffer &  from,
           const detail::OutputBuffer & to,
           double                       slope,
           double                       intercept,
           bool                         fromHalves)
{
  const std::int64_t count = from.box.size[0];
  if (from.type != to.type || slope != 1 || intercept != 0)
  {
    std::vector<double> values(count);
    detail::SelectRowConverters<double>(from.type).load(from.data, from.stride[0], count, values.data());
    for (double & value : values)
    {
      value = slope * (fromHalves ? FromHalf(value) : value) + intercept;
    }
    detail::SelectRowConverters<double>(to.type).store(values.data(), count, to.data, to.stride[0]);
  }
  else if (from.data != to.data)
  {
    detail::VisitScalarType(from.type, [&](auto zero) {
      for (std::int64_t i = 0; i < count; ++i)
      {
        static_cast<decltype(zero) *>(to.data)[i * to.stride[0]] =
          static_cast<const decltype(zero) *>(from.data)[i * from.stride[0]];
      }
    });
  }
}

/** Walks over `pixels` in the file's order, and calls visit(byte offset, stored scalars, their bytes, the same
 * scalars within `pixels`, their sign). Both views have one axis; the first is scratch memory, unless the file holds
 * the scalars just as `pixels` does. */
template <typename TVisitor>
void
ForEachStoredRun(const RawEncoding & encoding, const Box & image, const detail::OutputBuffer & pixels, TVisitor visit)
{
  const std::int64_t pixelBytes = encoding.interleaved * detail::SizeOf(encoding.type);
  const bool         verbatim =
    encoding.planes == 1 && encoding.type == pixels.type && !encoding.IsScaled() && !encoding.swapped;
  constexpr std::int64_t longestVerbatimRun = 1 << 24;
  constexpr std::int64_t scratchPixels = 1 << 15;
  const std::int64_t     longest = verbatim ? longestVerbatimRun : scratchPixels;
  const Pixels           scratch(encoding.type, { {}, { verbatim ? 1 : longest * encoding.interleaved, 1, 1, 1 } });
  for (std::int64_t plane = 0; plane < encoding.planes; ++plane)
  {
    const std::int64_t component = encoding.isLowerTriangle && (plane == 2 || plane == 3) ? 5 - plane : plane;
    ForEachRun(image.size, pixels.box, longest, [&](std::int64_t inImage, std::int64_t inBox, std::int64_t count) {
      const Box  run{ {}, { count * encoding.interleaved, 1, 1, 1 } };
      void *     first = pixels.At(pixels.box.start, inBox * pixels.channels + component);
      const auto inPixels = detail::OutputBuffer::Dense(first, pixels.type, run, encoding.planes);
      visit((plane * image.Count() + inImage) * pixelBytes,
            verbatim ? inPixels : scratch.GetBuffer().Crop(run),
            count * pixelBytes,
            inPixels,
            encoding.isRasVector && plane < 2 ? -1 : 1);
    });
  }
}

class RawReader final : public ImageReader
{
public:
  RawReader(ImageHeader              header,
            std::vector<std::string> files,
            const RawEncoding &      encoding,
            std::int64_t             offset,
            bool                     compressed)
    : m_Encoding(encoding)
    , m_Offset(offset)
    , m_Compressed(compressed)
  {
    m_Files = std::move(files);
    m_Header = header;
    header.type = encoding.type;
    RequireLength(
      m_Files.back(), compressed ? 0 : static_cast<double>(offset), header.BytesOf(header.grid.box), compressed);
  }

  bool
  CanStream() const override
  {
    return !m_Compressed;
  }

  bool
  CanStreamFrames() const override
  {
    return m_Encoding.planes == 1;
  }

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    ByteReader & file = m_Data ? *m_Data : m_Data.emplace(m_Files.back(), m_Compressed);
    const auto   read = [&](auto offset, const auto & stored, auto bytes, const auto & run, double sign) {
      if (!file.Read(m_Offset + offset, stored.data, bytes))
      {
        throw DamagedFile(m_Files.back(), "its pixels end early");
      }
      if (m_Encoding.swapped)
      {
        Swap(stored);
      }
      Transcribe(stored.ReadOnly(), run, sign * m_Encoding.slope, sign * m_Encoding.intercept, m_Encoding.isHalf);
    };
    ForEachStoredRun(m_Encoding, m_Header.grid.box, pixels, read);
    if (pixels.box.start[3] + pixels.box.size[3] == m_Header.grid.box.size[3] && !file.IsIntact())
    {
      throw DamagedFile(m_Files.back(), "its checksum is wrong or missing");
    }
  }

  RawEncoding  m_Encoding;
  std::int64_t m_Offset;
  bool         m_Compressed;

  std::optional<ByteReader> m_Data;
};
} // namespace

bool
IsGzip(const std::string & path)
{
  std::ifstream stream(path, std::ios::binary);
  return stream.get() == 0x1f && stream.get() == 0x8b && stream.get() == 8;
}

std::unique_ptr<ImageReader>
OpenRaw(ImageHeader              header,
        std::vector<std::string> files,
        const RawEncoding &      encoding,
        std::int64_t             offset,
        bool                     compressed)
{
  return std::make_unique<RawReader>(std::move(header), std::move(files), encoding, offset, compressed);
}

RawWriter::RawWriter(const StagedFile &  file,
                     const std::string & path,
                     std::optional<int>  level,
                     const RawEncoding & encoding,
                     const Box &         image,
                     const std::string & header,
                     std::string         footer)
  : m_File(file)
  , m_Compressed(level)
  , m_Encoding(encoding)
  , m_Image(image)
  , m_Offset(static_cast<std::int64_t>(header.size()))
  , m_Footer(std::move(footer))
  , m_Data(path, level)
{
  WriteBytes(0, header.data(), header.size());
}

void
RawWriter::WriteBytes(std::int64_t offset, const void * bytes, std::size_t count)
{
  if (!m_Data.Write(offset, bytes, static_cast<std::int64_t>(count)))
  {
    throw m_File.WriteError();
  }
}

void
RawWriter::Write(const Pixels & pixels)
{
  const auto write = [&](auto offset, const auto & stored, auto bytes, const auto & run, double sign) {
    Transcribe(run.ReadOnly(), stored, sign, 0, false);
    if (m_Encoding.swapped)
    {
      Swap(stored);
    }
    WriteBytes(m_Offset + offset, stored.data, bytes);
  };
  ForEachStoredRun(m_Encoding, m_Image, pixels.GetBuffer(), write);
}

void
RawWriter::Finish()
{
  const std::int64_t scalars = m_Image.Count() * m_Encoding.planes * m_Encoding.interleaved;
  WriteBytes(m_Offset + scalars * detail::SizeOf(m_Encoding.type), m_Footer.data(), m_Footer.size());
  if (!m_Data.Close())
  {
    throw m_File.WriteError();
  }
}
} // namespace ginterp::io
