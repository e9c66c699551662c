// ITK compresses NRRD and MetaImage on one thread, and only whole. So it writes them plain, and we compress its file.

#include "base/Path.h"
#include "base/Text.h"
#include "io/compression/Deflater.h"
#include "io/image/Formats.h"

#include <fstream>

namespace ginterp::io
{
namespace
{
namespace fs = std::filesystem;

class CompressingWriter final : public ImageWriter
{
public:
  CompressingWriter(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level)
    : m_Plain(std::move(plain))
    , m_File(file)
    , m_Bytes(bytes)
    , m_Level(level)
  {}

  bool
  CanStream() const override
  {
    return m_Plain->CanStream();
  }

  void
  Write(const Pixels & pixels) override
  {
    m_Plain->Write(pixels);
  }

  void
  Finish() override
  {
    m_Plain->Finish();
    const fs::path    path = PathOf(m_File.GetPath());
    const std::string extension = ExtensionOf(m_File.GetPath());
    const bool        isNrrd = extension == ".nrrd" || extension == ".nhdr";
    const bool        isDetached = extension == ".nhdr" || extension == ".mhd";
    const fs::path    plain = isDetached ? fs::path(path).replace_extension(".raw") : path;
    const fs::path    packed = fs::path(path).replace_extension(isNrrd ? ".raw.gz" : ".zraw");

    std::string header(fs::file_size(path) - (isDetached ? 0 : m_Bytes), ' ');
    Require(std::ifstream(path, std::ios::binary).read(header.data(), static_cast<std::streamsize>(header.size())));
    Compress(plain, packed, isNrrd ? Deflater::Wrapper::Gzip : Deflater::Wrapper::Zlib);
    fs::remove(plain);

    const auto replace = [&](const std::string & old, const std::string & text) {
      header.replace(header.find(old), old.size(), text);
    };
    isNrrd ? replace("\nencoding: raw", "\nencoding: gzip")
           : replace("\nCompressedData = False",
                     Concatenate("\nCompressedData = True\nCompressedDataSize = ", fs::file_size(packed)));
    if (isDetached)
    {
      const std::string key = isNrrd ? "\ndata file: " : "\nElementDataFile = ";
      replace(key + plain.filename().string(), key + packed.filename().string());
    }
    std::ofstream whole(path, std::ios::binary);
    whole << header;
    if (!isDetached)
    {
      Require(whole << std::ifstream(packed, std::ios::binary).rdbuf());
      Require(whole.tellp() == static_cast<std::streamoff>(header.size() + fs::file_size(packed)));
      fs::remove(packed);
    }
    Require(whole.flush());
  }

private:
  /** The pixels are the last bytes of `plain`. */
  void
  Compress(const fs::path & plain, const fs::path & packed, Deflater::Wrapper wrapper) const
  {
    std::ifstream from(plain, std::ios::binary);
    std::ofstream to(packed, std::ios::binary);
    Require(from.seekg(-m_Bytes, std::ios::end));
    Deflater          deflater(to, m_Level, wrapper);
    std::vector<char> bytes(1 << 20);
    for (std::int64_t left = m_Bytes; left > 0; left -= from.gcount())
    {
      Require(from.read(bytes.data(), std::min(left, static_cast<std::int64_t>(bytes.size()))));
      deflater.Write(bytes.data(), from.gcount());
    }
    deflater.Finish();
    Require(to.flush());
  }

  template <typename TSuccess>
  void
  Require(const TSuccess & success) const
  {
    if (!success)
    {
      throw m_File.WriteError();
    }
  }

  std::unique_ptr<ImageWriter> m_Plain;
  const StagedFile &           m_File;
  std::int64_t                 m_Bytes;
  int                          m_Level;
};
} // namespace

std::unique_ptr<ImageWriter>
WithCompression(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level)
{
  return std::make_unique<CompressingWriter>(std::move(plain), file, bytes, level);
}
} // namespace ginterp::io
