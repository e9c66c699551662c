#ifndef ginterp_base_TextFile_h
#define ginterp_base_TextFile_h

#include "ginterp/Export.h"

#include <string>

// The messages of these functions' Errors leave out the file's name, for the caller to add.
namespace ginterp::detail
{
/** The file's bytes. Throws an Error if it has more than `limit`. */
GINTERP_EXPORT std::string
               ReadSmallFile(const std::string & path, std::size_t limit);

/** UTF-8 without a byte-order mark, from UTF-8 or UTF-16 with or without one. The text starts with an ASCII letter. */
GINTERP_EXPORT std::string
               DecodeText(const std::string & bytes);
} // namespace ginterp::detail

#endif
