// NIfTI pixels do not pass through ITK's NiftiImageIO, which turns NaN into 0, pads short files, ignores failed
// writes, cannot write in pieces, and resets the intent, the units and the codes of the forms.

#include "base/Text.h"
#include "io/compression/ByteFile.h"
#include "io/image/Formats.h"
#include "io/image/nifti/NiftiHeader.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace ginterp::io
{
namespace
{
constexpr std::int64_t HeaderBytes = sizeof(nifti_1_header);
constexpr std::int64_t SingleFileOffset = HeaderBytes + 4; // past the flag that says no extension follows

bool
IsGzip(const std::string & path)
{
  std::ifstream stream(path, std::ios::binary);
  return stream.get() == 0x1f && stream.get() == 0x8b;
}

/** Calls visit(pixel in the image, pixel in the box, count) for each run of `box` that is contiguous in both. */
template <typename TVisitor>
void
ForEachRun(const detail::Index & size, const Box & box, std::int64_t longest, TVisitor && visit)
{
  std::int64_t length = box.size[0];
  for (unsigned int axis = 1; axis < size.size() && box.size[axis - 1] == size[axis - 1]; ++axis)
  {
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

/** to[i * toStride] = slope * from[i * fromStride] + intercept. Unless that is a plain copy, `to` is real. */
void
Transcribe(const detail::InputBuffer & from, const detail::OutputBuffer & to, double slope, double intercept)
{
  if (from.data == to.data)
  {
    return;
  }
  detail::VisitScalarType(from.type, [&](auto zero) {
    using Stored = decltype(zero);
    const auto each = [&](auto * target, auto convert) {
      for (std::int64_t i = 0; i < from.box.size[0]; ++i)
      {
        target[i * to.stride[0]] = convert(static_cast<const Stored *>(from.data)[i * from.stride[0]]);
      }
    };
    const auto scale = [=](Stored value) { return slope * static_cast<double>(value) + intercept; };
    if (slope == 1 && intercept == 0)
    {
      each(static_cast<Stored *>(to.data), [](Stored value) { return value; });
    }
    else if (to.type == ScalarType::Float32)
    {
      each(static_cast<float *>(to.data), scale);
    }
    else
    {
      each(static_cast<double *>(to.data), scale);
    }
  });
}

/** Walks over `pixels` in the file's order, and calls visit(byte offset, stored scalars, their bytes, the same
 * scalars within `pixels`, their sign). Both views have one axis; the first is scratch memory, unless the file holds
 * the scalars just as `pixels` does. */
template <typename TVisitor>
void
ForEachStoredRun(const NiftiEncoding & encoding, const Box & image, const detail::OutputBuffer & pixels, TVisitor visit)
{
  const std::int64_t pixelBytes = encoding.interleaved * detail::SizeOf(encoding.type);
  const bool         verbatim = encoding.planes == 1 && encoding.type == pixels.type && encoding.slope == 1 &&
                        encoding.intercept == 0 && encoding.SignOf(0) == 1;
  const std::int64_t longest = verbatim ? 1 << 24 : 1 << 15;
  const Pixels       scratch(encoding.type, { {}, { verbatim ? 1 : longest * encoding.interleaved, 1, 1, 1 } });
  for (std::int64_t plane = 0; plane < encoding.planes; ++plane)
  {
    ForEachRun(image.size, pixels.box, longest, [&](std::int64_t inImage, std::int64_t inBox, std::int64_t count) {
      const Box  run{ {}, { count * encoding.interleaved, 1, 1, 1 } };
      void *     first = pixels.At(pixels.box.start, inBox * pixels.channels + encoding.ComponentOf(plane));
      const auto inPixels = detail::OutputBuffer::Dense(first, pixels.type, run, encoding.planes);
      visit((plane * image.Count() + inImage) * pixelBytes,
            verbatim ? inPixels : scratch.GetBuffer().Crop(run),
            count * pixelBytes,
            inPixels,
            encoding.SignOf(plane));
    });
  }
}

class NiftiReader final : public ImageReader
{
public:
  NiftiReader(const nifti_1_header & fields, bool swapped, std::vector<std::string> files, const Feedback & feedback)
    : m_Encoding(fields)
    , m_Swapped(swapped)
  {
    m_Files = std::move(files);
    m_Header = FromNifti(fields, m_Files.front(), feedback);
    m_Compressed = EndsWith(ToLower(m_Files.back()), ".gz") || m_Files.size() == 1 ? IsGzip(m_Files.back()) : false;
    if (!(fields.vox_offset >= 0 && fields.vox_offset < 1e15))
    {
      throw DamagedFile(m_Files.front(), "its header gives an impossible offset");
    }
    m_Offset = std::max(static_cast<std::int64_t>(fields.vox_offset), m_Files.size() == 1 ? SingleFileOffset : 0);

    ImageHeader stored = m_Header;
    stored.type = m_Encoding.type;
    RequireLength(
      m_Files.back(), m_Compressed ? 0 : static_cast<double>(m_Offset), stored.BytesOf(stored.grid.box), m_Compressed);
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
      if (const auto scalarBytes = static_cast<int>(detail::SizeOf(stored.type)); m_Swapped && scalarBytes > 1)
      {
        nifti_swap_Nbytes(stored.box.Count(), scalarBytes, stored.data);
      }
      Transcribe(stored.ReadOnly(), run, sign * m_Encoding.slope, sign * m_Encoding.intercept);
    };
    ForEachStoredRun(m_Encoding, m_Header.grid.box, pixels, read);
    if (pixels.box.start[3] + pixels.box.size[3] == m_Header.grid.box.size[3] && !file.IsIntact())
    {
      throw DamagedFile(m_Files.back(), "its checksum is wrong or missing");
    }
  }

  NiftiEncoding m_Encoding;
  bool          m_Swapped;
  bool          m_Compressed{};
  std::int64_t  m_Offset{};

  std::optional<ByteReader> m_Data;
};

class NiftiWriter final : public ImageWriter
{
public:
  NiftiWriter(const StagedFile & file, nifti_1_header fields, const Box & image, std::optional<int> level)
    : m_File(file)
    , m_Encoding(fields)
    , m_Image(image)
    , m_Extension(ExtensionOf(file.GetPath()))
    , m_Offset(Contains(m_Extension, ".nii") ? SingleFileOffset : 0)
    , m_Data(PathOf(m_Offset > 0 ? ".nii" : ".img"), level)
  {
    fields.vox_offset = static_cast<float>(m_Offset);
    std::memcpy(fields.magic, m_Offset > 0 ? "n+1" : "ni1", sizeof(fields.magic));
    std::array<char, SingleFileOffset> bytes{};
    std::memcpy(bytes.data(), &fields, sizeof(fields));
    if (m_Offset > 0)
    {
      Require(m_Data.Write(0, bytes.data(), SingleFileOffset));
    }
    else
    {
      ByteWriter header(PathOf(".hdr"), level);
      Require(header.Write(0, bytes.data(), HeaderBytes) && header.Close());
    }
  }

  bool
  CanStream() const override
  {
    return !EndsWith(m_Extension, ".gz");
  }

  bool
  CanStreamFrames() const override
  {
    return m_Encoding.planes == 1;
  }

  void
  Write(const Pixels & pixels) override
  {
    const auto write = [&](auto offset, const auto & stored, auto bytes, const auto & run, double sign) {
      Transcribe(run.ReadOnly(), stored, sign, 0);
      Require(m_Data.Write(m_Offset + offset, stored.data, bytes));
    };
    ForEachStoredRun(m_Encoding, m_Image, pixels.GetBuffer(), write);
  }

  void
  Finish() override
  {
    Require(m_Data.Close());
  }

private:
  std::string
  PathOf(const std::string & extension) const
  {
    std::string path = m_File.GetPath();
    return path.replace(path.size() - m_Extension.size(), extension.size(), extension);
  }

  void
  Require(bool success) const
  {
    if (!success)
    {
      throw m_File.WriteError();
    }
  }

  const StagedFile & m_File;
  NiftiEncoding      m_Encoding;
  Box                m_Image;
  std::string        m_Extension;
  std::int64_t       m_Offset;
  ByteWriter         m_Data;
};

/** ".nii", ".hdr" or ".img", whether compressed or not; otherwise empty. */
std::string
NiftiExtensionOf(const std::string & path)
{
  const std::string extension = ExtensionOf(path);
  for (const char * known : { ".nii", ".hdr", ".img" })
  {
    if (extension == known || extension == std::string(known) + ".gz")
    {
      return known;
    }
  }
  return "";
}

/** The file of a pair that has this extension, in either case, compressed or not; or else its expected name. */
std::string
PartnerOf(const std::string & path, const char * lower, const char * upper)
{
  const std::string stem = path.substr(0, path.size() - ExtensionOf(path).size());
  for (const auto & name : { stem + lower, stem + upper, stem + lower + ".gz", stem + upper + ".GZ" })
  {
    if (std::error_code error; std::filesystem::exists(name, error))
    {
      return name;
    }
  }
  return stem + lower;
}
} // namespace

std::unique_ptr<ImageReader>
OpenNifti(const std::string & path, const Feedback & feedback)
{
  const std::string extension = NiftiExtensionOf(path);
  if (extension.empty())
  {
    return nullptr;
  }
  std::vector<std::string> files{ extension == ".img" ? PartnerOf(path, ".hdr", ".HDR") : path };
  if (extension != ".nii")
  {
    files.push_back(extension == ".hdr" ? PartnerOf(path, ".img", ".IMG") : path);
  }

  nifti_1_header fields{};
  ByteReader     file(files[0], IsGzip(files[0]));
  const bool     whole = file.Read(0, &fields, HeaderBytes);
  const bool     swapped = fields.sizeof_hdr != HeaderBytes;
  constexpr int  size2 = sizeof(Nifti2Bytes);
  constexpr int  swappedSize2 = 0x1c020000;
  if (Nifti2Bytes bytes{};
      (fields.sizeof_hdr == size2 || fields.sizeof_hdr == swappedSize2) && file.Read(0, bytes.data(), size2))
  {
    return std::make_unique<NiftiReader>(
      FromNifti2(bytes, path), fields.sizeof_hdr != size2, std::move(files), feedback);
  }
  if (swapped)
  {
    swap_nifti_header(&fields, 1);
  }
  if (!whole || fields.sizeof_hdr != HeaderBytes || NIFTI_VERSION(fields) != 1)
  {
    if (extension == ".nii")
    {
      throw DamagedFile(path, "it has no NIfTI header");
    }
    return nullptr; // Analyze, or another format with these extensions
  }
  return std::make_unique<NiftiReader>(fields, swapped, std::move(files), feedback);
}

std::unique_ptr<ImageWriter>
CreateNifti(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback)
{
  if (NiftiExtensionOf(file.GetPath()).empty())
  {
    return nullptr;
  }
  return std::make_unique<NiftiWriter>(file, ToNifti(header, file.GetDestination(), feedback), header.grid.box, level);
}
} // namespace ginterp::io
