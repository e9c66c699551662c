#ifndef ginterp_io_itk_HeaderNumbers_h
#define ginterp_io_itk_HeaderNumbers_h

#include <string>

namespace ginterp::io
{
/** Throws an Error if the header of a MetaImage, NRRD or VTK file holds a number that ITK would misread. It cuts sizes
 * to 32 bits, and stops at a decimal comma. Files of other formats pass. */
void
CheckHeaderNumbers(const std::string & path);
} // namespace ginterp::io

#endif
