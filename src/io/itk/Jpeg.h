#ifndef ginterp_io_itk_Jpeg_h
#define ginterp_io_itk_Jpeg_h

#include <string>

namespace ginterp::io
{
/** Decodes the file, and prints what libjpeg finds wrong with its pixels. Call it within CallDecoder. */
void
PrintJpegWarnings(const std::string & path);
} // namespace ginterp::io

#endif
