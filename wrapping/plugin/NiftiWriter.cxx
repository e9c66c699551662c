#include "NiftiWriter.h"

#include "base/StagedFile.h"
#include "base/Text.h"
#include "factory/Overrides.h"
#include "io/compression/Deflater.h"

#include "itkNiftiImageIO.h"
#include "itkVersion.h"

#include <fstream>

namespace itk::detail::plugin
{
namespace
{
namespace io = ginterp::io;

constexpr std::int64_t StretchBytes = 256 << 10;

/** Whether fast compression does nearly as well as ITK's, on a sample from the middle of each stretch of the file. It
 * does on measured values and on fields, but not on masks and labels. */
bool
CompressesWellFast(std::ifstream & file, std::int64_t size)
{
  constexpr int             itksLevel = 6;
  constexpr double          mostGrowth = 1.04;
  constexpr std::int64_t    mostSamples = 64;
  const std::int64_t        count = std::min(size / StretchBytes, mostSamples);
  std::vector<std::uint8_t> sample(8 << 10);
  double                    fast = 0;
  double                    slow = 0;
  for (std::int64_t n = 0; n < count; ++n)
  {
    file.seekg(size / count * n + size / count / 2);
    file.read(reinterpret_cast<char *>(sample.data()), static_cast<std::streamsize>(sample.size()));
    fast += static_cast<double>(io::DeflatedSize(sample, io::FastestCompression));
    slow += static_cast<double>(io::DeflatedSize(sample, itksLevel));
  }
  return file.seekg(0) && fast <= mostGrowth * slow;
}

/** Writes in place, as ITK does, so that a link or a file's permissions stay. */
bool
Compress(std::ifstream & plain, const std::string & path)
{
  std::ofstream     file(path, std::ios::binary);
  io::Deflater      deflater(file, io::FastestCompression);
  std::vector<char> bytes(8 * StretchBytes);
  while (file && plain.read(bytes.data(), static_cast<std::streamsize>(bytes.size())).gcount() > 0)
  {
    deflater.Write(bytes.data(), plain.gcount());
  }
  deflater.Finish();
  file.close();
  return file && !plain.bad();
}

/** ITK writes the file uncompressed into a hidden folder, so every byte is its own. */
class FastNiftiIO final : public NiftiImageIO
{
public:
  using Pointer = SmartPointer<FastNiftiIO>;

  itkFactorylessNewMacro(FastNiftiIO);

  void
  Write(const void * pixels) override
  {
    const std::string path = this->GetFileName();
    const bool        isLarge = static_cast<std::int64_t>(this->GetImageSizeInBytes()) >= StretchBytes;
    if (!isLarge || !ginterp::EndsWith(path, ".nii.gz") ||
        !Replaces(typeid(NiftiImageIO), "", [&] { this->WriteCompressed(pixels, path); }))
    {
      NiftiImageIO::Write(pixels);
    }
  }

private:
  /** False if that fails. ITK then meets any fault of the image again, and reports it under the true name. */
  bool
  WriteAs(const void * pixels, const std::string & otherPath)
  {
    const std::string path = std::exchange(m_FileName, otherPath);
    bool              written = true;
    try
    {
      NiftiImageIO::Write(pixels);
    }
    catch (const std::exception &)
    {
      written = false;
    }
    m_FileName = path;
    return written;
  }

  void
  WriteCompressed(const void * pixels, const std::string & path)
  {
    constexpr SizeType        headerBytes = 352;
    const ginterp::StagedFile scratch(path.substr(0, path.rfind(".gz")));
    const bool                written = this->WriteAs(pixels, scratch.GetPath());
    std::ifstream             plain(scratch.GetPath(), std::ios::binary | std::ios::ate);
    const std::int64_t        size = plain.tellg();
    if (!written || size < headerBytes + this->GetImageSizeInBytes()) // older versions of ITK ignore a full disk
    {
      ginterp::Refuse("an uncompressed copy could not be written");
    }
    if (!CompressesWellFast(plain, size))
    {
      ginterp::Refuse("fast compression would make the file larger");
    }
    if (!Compress(plain, path))
    {
      ginterp::Refuse("the compressed file could not be written");
    }
  }
};

class NiftiWriterFactory final : public ObjectFactoryBase
{
public:
  using Pointer = SmartPointer<NiftiWriterFactory>;

  itkFactorylessNewMacro(NiftiWriterFactory);

  const char *
  GetITKSourceVersion() const override
  {
    return ITK_SOURCE_VERSION;
  }

  const char *
  GetDescription() const override
  {
    return "Faster compression of NIfTI files, from GeneralizedInterpolation";
  }

private:
  NiftiWriterFactory()
  {
    this->RegisterOverride(typeid(NiftiImageIO).name(),
                           typeid(FastNiftiIO).name(),
                           "The same bytes, compressed faster",
                           true,
                           CreateObjectFunction<FastNiftiIO>::New());
  }
};
} // namespace

void
RegisterNiftiWriter()
{
  ObjectFactoryBase::RegisterFactory(NiftiWriterFactory::New());
}
} // namespace itk::detail::plugin
