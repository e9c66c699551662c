// libjpeg makes up the pixels that a damaged file lacks. It warns of that, but ITK's reader drops its warnings.

#include "io/itk/Jpeg.h"

#ifdef GINTERP_HAS_JPEG
#  include "io/PlainText.h"

#  include <csetjmp>
#  include <cstdio>
#  include <iostream>
#  include <stdexcept>

extern "C"
{
#  include "itk_jpeg.h"
}
#endif

namespace ginterp::io
{
#ifdef GINTERP_HAS_JPEG
namespace
{
/** libjpeg's handler of errors may not return, so it jumps back. */
struct JpegDecoding
{
  jpeg_decompress_struct decoder{};
  jpeg_error_mgr         errors{};
  std::jmp_buf           failed{};
  bool                   inPixels{};
};

std::string
LastJpegMessage(j_common_ptr decoder)
{
  char text[JMSG_LENGTH_MAX]{};
  decoder->err->format_message(decoder, text);
  return text;
}

void
OnJpegMessage(j_common_ptr decoder, int level)
{
  const bool isWarning = level < 0;
  if (isWarning && static_cast<JpegDecoding *>(decoder->client_data)->inPixels)
  {
    std::cerr << LastJpegMessage(decoder) << '\n';
  }
}

[[noreturn]] void
OnJpegError(j_common_ptr decoder)
{
  std::longjmp(static_cast<JpegDecoding *>(decoder->client_data)->failed, 1);
}

/** Returns false if libjpeg gives up. The jump skips destructors, so nothing here has one. */
bool
DecodeJpeg(JpegDecoding & decoding, std::string & bytes)
{
  jpeg_decompress_struct * decoder = &decoding.decoder;
  if (setjmp(decoding.failed) != 0)
  {
    return false;
  }
  jpeg_create_decompress(decoder);
  jpeg_mem_src(decoder, reinterpret_cast<unsigned char *>(bytes.data()), static_cast<unsigned long>(bytes.size()));
  jpeg_read_header(decoder, TRUE);
  decoding.inPixels = true;
  decoder->scale_num = 1;
  decoder->scale_denom = DCTSIZE; // One pixel for each block is the least work that reads every code.
  jpeg_start_decompress(decoder);
  JSAMPARRAY row = decoder->mem->alloc_sarray(
    reinterpret_cast<j_common_ptr>(decoder), JPOOL_IMAGE, decoder->output_width * decoder->output_components, 1);
  while (decoder->output_scanline < decoder->output_height)
  {
    jpeg_read_scanlines(decoder, row, 1);
  }
  jpeg_finish_decompress(decoder);
  return true;
}
} // namespace

void
PrintJpegWarnings(const std::string & path)
{
  std::string  bytes = ReadBytes(path);
  JpegDecoding decoding;
  decoding.decoder.err = jpeg_std_error(&decoding.errors);
  decoding.decoder.client_data = &decoding;
  decoding.errors.emit_message = OnJpegMessage;
  decoding.errors.error_exit = OnJpegError;
  const bool        isWhole = DecodeJpeg(decoding, bytes);
  const std::string reason = isWhole ? "" : LastJpegMessage(reinterpret_cast<j_common_ptr>(&decoding.decoder));
  jpeg_destroy_decompress(&decoding.decoder);
  if (!isWhole)
  {
    throw std::runtime_error(reason);
  }
}
#else
void
PrintJpegWarnings(const std::string &)
{
  // An ITK without libjpeg opens no such file.
}
#endif
} // namespace ginterp::io
