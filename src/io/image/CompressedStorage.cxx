// ITK compresses NRRD and MetaImage on one thread, and only whole. So ITK supplies the header, and we write the file.

#include "base/Path.h"
#include "base/Text.h"
#include "io/compression/Deflater.h"
#include "io/image/Formats.h"
#include "io/image/Pairs.h"
#include "io/raw/RawFile.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <functional>

namespace ginterp::io
{
namespace
{
namespace fs = std::filesystem;

/** MetaImage states the compressed size before the pixels, so its header reserves the digits of any 64-bit number. */
constexpr std::size_t SizeDigits = 20;

void
ReplaceFirst(std::string & text, const std::string & before, const std::string & after)
{
  text.replace(text.find(before), before.size(), after);
}

class CompressingWriter final : public ImageWriter
{
public:
  CompressingWriter(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level)
    : m_Plain(std::move(plain))
    , m_Library(dynamic_cast<const LibraryWriter &>(*m_Plain))
    , m_File(file)
    , m_Bytes(bytes)
    , m_Level(level)
    , m_Extension(ExtensionOf(file.GetPath()))
  {}

  bool
  CanStream() const override
  {
    return m_Plain->CanStream();
  }

  void
  Write(const Pixels & pixels) override
  {
    const ImageHeader & header = m_Library.GetHeader();
    if (pixels.GetBuffer().box == header.grid.box)
    {
      WriteCompressed([&](Deflater & deflater) { deflater.Write(pixels.GetBuffer().data, m_Bytes); });
      return;
    }
    // Pieces come in any order, but a stream is compressed from its start. So they gather in a plain file.
    if (!m_Pieces)
    {
      RawEncoding encoding;
      encoding.type = header.type;
      encoding.interleaved = header.channels;
      m_Pieces =
        std::make_unique<RawWriter>(m_File, PathWith(".pieces").string(), std::nullopt, encoding, header.grid.box, "");
    }
    m_Pieces->Write(pixels);
  }

  void
  Finish() override
  {
    if (!m_Pieces)
    {
      return;
    }
    m_Pieces->Finish();
    WriteCompressed([this](Deflater & deflater) {
      constexpr std::int64_t chunkBytes = 1 << 20;
      std::ifstream          pieces(PathWith(".pieces"), std::ios::binary);
      std::vector<char>      chunk(chunkBytes);
      for (std::int64_t left = m_Bytes; left > 0; left -= pieces.gcount())
      {
        Require(pieces.read(chunk.data(), std::min(left, chunkBytes)));
        deflater.Write(chunk.data(), pieces.gcount());
      }
    });
    fs::remove(PathWith(".pieces"));
  }

private:
  bool
  IsNrrd() const
  {
    return m_Extension == ".nrrd" || m_Extension == ".nhdr";
  }

  bool
  IsDetached() const
  {
    return m_Extension == ".nhdr" || m_Extension == ".mhd";
  }

  fs::path
  PathWith(const std::string & extension) const
  {
    return PathOf(m_File.GetPath()).replace_extension(extension);
  }

  fs::path
  DataPath() const
  {
    return IsDetached() ? PathWith(DataExtensionFor(m_File.GetPath(), true)) : PathOf(m_File.GetPath());
  }

  /** Turns the header of a plain file into that of a compressed one. Its length does not depend on `packedBytes`. */
  std::string
  CompressedHeader(std::string header, std::int64_t packedBytes) const
  {
    if (IsNrrd())
    {
      ReplaceFirst(header, "\nencoding: raw", "\nencoding: gzip");
    }
    else
    {
      std::string size = std::to_string(packedBytes);
      size.resize(SizeDigits, ' ');
      ReplaceFirst(header, "\nCompressedData = False", "\nCompressedData = True\nCompressedDataSize = " + size);
    }
    if (IsDetached())
    {
      const std::string key = IsNrrd() ? "\ndata file: " : "\nElementDataFile = ";
      ReplaceFirst(header, key + PathWith(".raw").filename().string(), key + DataPath().filename().string());
    }
    return header;
  }

  /** Writes the whole output. `supplyPixels` passes them to the deflater in order. */
  void
  WriteCompressed(const std::function<void(Deflater &)> & supplyPixels) const
  {
    const std::string plainHeader = m_Library.FormatTextHeader();
    errno = 0;
    std::ofstream file(DataPath(), std::ios::binary);
    if (!IsDetached())
    {
      file << CompressedHeader(plainHeader, 0);
    }
    const auto start = file.tellp();
    Deflater   deflater(file, m_Level, IsNrrd() ? Deflater::Wrapper::Gzip : Deflater::Wrapper::Zlib);
    supplyPixels(deflater);
    deflater.Finish();
    Require(file.flush());
    const std::int64_t packedBytes = file.tellp() - start;
    if (IsDetached())
    {
      file.close();
      Require(file);
      file.open(PathOf(m_File.GetPath()), std::ios::binary);
    }
    file.seekp(0) << CompressedHeader(plainHeader, packedBytes);
    file.close();
    Require(file);
  }

  void
  Require(const std::ios & stream) const
  {
    if (!stream)
    {
      throw m_File.WriteError();
    }
  }

  std::unique_ptr<ImageWriter> m_Plain;
  const LibraryWriter &        m_Library;
  const StagedFile &           m_File;
  std::int64_t                 m_Bytes;
  int                          m_Level;
  std::string                  m_Extension;
  std::unique_ptr<ImageWriter> m_Pieces;
};
} // namespace

std::unique_ptr<ImageWriter>
WithCompression(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level)
{
  return std::make_unique<CompressingWriter>(std::move(plain), file, bytes, level);
}
} // namespace ginterp::io
