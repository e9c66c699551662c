#ifndef ginterp_io_itk_NrrdFields_h
#define ginterp_io_itk_NrrdFields_h

// The fields of a NRRD header that ITK drops or misreads. It writes only key/value pairs, so the units of space and the
// kind of a list pass through it as such, and are then turned back into fields.

#include "io/Feedback.h"
#include "io/image/ImageHeader.h"

#include "itkMetaDataDictionary.h"

namespace ginterp::io
{
/** Completes `header` with what the file says of its space and its meaning, and puts in the dictionary the fields that
 * ITK drops, for RestoreNrrdFields. */
void
ReadNrrdFields(const std::string &       path,
               ImageHeader &             header,
               itk::MetaDataDictionary & dictionary,
               const Feedback &          feedback);

/** Corrects the header that ITK has written with that dictionary. Returns false if writing fails. */
bool
RestoreNrrdFields(const std::string & path, const itk::MetaDataDictionary & dictionary);

/** For a file that measures in `unit`. */
std::string
UnitWarning(const std::string & path, const std::string & unit);
} // namespace ginterp::io

#endif
