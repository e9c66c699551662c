#ifndef ginterp_io_transform_Minc_h
#define ginterp_io_transform_Minc_h

// MINC's .xfm files, as ITK 5.4 has them: with their coordinates as they stand, which in MINC's own tools are RAS.

#include "io/transform/Parsed.h"

namespace ginterp::io
{
ParsedTransform
FromMincText(const std::string & path, const std::string & text, const TransformHost & host);

/** The text of a file that holds one matrix. */
std::string
MincTextOf(const detail::Affine & affine);

/** The text of a file that stands for the field in `volume`, a file in the same folder. */
std::string
MincTextOfGrid(const std::string & volume);
} // namespace ginterp::io

#endif
