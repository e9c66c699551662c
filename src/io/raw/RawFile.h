#ifndef ginterp_io_raw_RawFile_h
#define ginterp_io_raw_RawFile_h

// Formats that are a header and then plain pixels: NIfTI, Analyze, MGH and MRC.

#include "io/compression/ByteFile.h"
#include "io/image/ImageFile.h"

namespace ginterp::io
{
/** How a file stores the pixels that an ImageHeader describes. */
struct RawEncoding
{
  ScalarType   type{};
  std::int64_t interleaved{ 1 }; // components that lie together: of colours and complex numbers
  std::int64_t planes{ 1 };      // components that lie a whole image apart: of vectors and tensors
  bool         swapped{};        // from this machine's byte order
  bool         isHalf{};         // the uint16 are the bits of 16-bit floats

  /** value = slope * stored + intercept. */
  double slope{ 1 };
  double intercept{};

  bool isLowerTriangle{}; // of a 3 x 3 tensor, where ITK has the upper
  bool isRasVector{};

  bool
  IsScaled() const
  {
    return slope != 1 || intercept != 0;
  }
};

/** Whether the file starts as gzip does. */
bool
IsGzip(const std::string & path);

/** Reads the pixels at `offset` in the last of the files. Throws an Error at once if that is too short for them. */
std::unique_ptr<ImageReader>
OpenRaw(ImageHeader              header,
        std::vector<std::string> files,
        const RawEncoding &      encoding,
        std::int64_t             offset,
        bool                     compressed);

/** Writes `header`, the pixels and `footer` to `path`, in the folder of `file`. With a `level`, it is a gzip file. */
class RawWriter : public ImageWriter
{
public:
  RawWriter(const StagedFile &  file,
            const std::string & path,
            std::optional<int>  level,
            const RawEncoding & encoding,
            const Box &         image,
            const std::string & header,
            std::string         footer = "");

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

  void
  Write(const Pixels & pixels) override;

  void
  Finish() override;

protected:
  void
  WriteBytes(std::int64_t offset, const void * bytes, std::size_t count);

private:
  const StagedFile & m_File;
  bool               m_Compressed;
  RawEncoding        m_Encoding;
  Box                m_Image;
  std::int64_t       m_Offset;
  std::string        m_Footer;
  ByteWriter         m_Data;
};
} // namespace ginterp::io

#endif
