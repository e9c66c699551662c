#ifndef ginterp_io_image_Pairs_h
#define ginterp_io_image_Pairs_h

#include <string>

// Which data file belongs to which header, in the formats that keep the two apart.

namespace ginterp::io
{
/** For a .hdr file its .img, and the reverse, with the same letter case and the same compression. */
std::string
TwinOf(const std::string & path);

/** The twin if it exists, else a file that is spelt otherwise and has no twin of its own, else the twin all the same.
 */
std::string
PartnerOf(const std::string & path);

struct DataFile
{
  /** The path that the header asks for, and the one that serves. */
  std::string named;
  std::string found;
};

/** The file that a .mhd or .nhdr header calls `name`, which may have been compressed since. */
DataFile
LocateDataFile(const std::string & header, const std::string & name);

/** The extension of the data file that is written for a .mhd or .nhdr header. Empty for any other `path`. */
std::string
DataExtensionFor(const std::string & path, bool compressed);

/** Throws an Error if writing the image `path` would change the pixels of another header in its folder. */
void
RequireOwnDataFile(const std::string & path, bool compressed);
} // namespace ginterp::io

#endif
