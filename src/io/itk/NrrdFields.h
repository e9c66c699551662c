#ifndef ginterp_io_itk_NrrdFields_h
#define ginterp_io_itk_NrrdFields_h

// The fields of a NRRD header that ITK drops: the units of space, and whether components form a list, as the frames of
// Slicer's sequences and diffusion images do. ITK writes only key/value pairs, so they pass through it as such, and are
// then turned back into fields.

#include "io/Feedback.h"
#include "io/image/ImageHeader.h"

#include "itkMetaDataDictionary.h"

namespace ginterp::io
{
/** Adds those fields of the NRRD file at `path` to `dictionary`. Warns of units other than millimetres. */
void
ReadNrrdFields(const std::string &       path,
               unsigned int              dimension,
               itk::MetaDataDictionary & dictionary,
               const Feedback &          feedback);

/** Restores them in the NRRD file that ITK has written from such a dictionary. Returns false if it cannot write. */
bool
RestoreNrrdFields(const std::string & path, const itk::MetaDataDictionary & dictionary);
} // namespace ginterp::io

#endif
