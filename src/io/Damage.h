#ifndef ginterp_io_Damage_h
#define ginterp_io_Damage_h

#include "base/Text.h"

#include <string>

// The refusals that all formats share.

namespace ginterp::io
{
/** Throws an Error that says why, unless `path` is a file with content that can be opened. Returns its size. */
double
RequireReadable(const std::string & path);

/** Throws an Error unless the file's bytes from `offset` on, deflated if `compressed`, could hold `bytes`. */
void
RequireLength(const std::string & path, double offset, double bytes, bool compressed);

/** The Error for a file that is damaged in the way that `symptom` says. */
Error
DamagedFile(const std::string & path, const std::string & symptom);

/** Throws the Error for a file that is whole, but that cannot be used for the reason, and with the cure, in `parts`. */
template <typename... TParts>
[[noreturn]] void
RefuseFile(const std::string & path, const TParts &... parts)
{
  Refuse("Cannot use ", Quote(path), ": ", parts..., ".");
}

/** Throws an Error that names the file unless its spacing is finite and not zero. */
void
RequireSpacing(const std::string & path, unsigned int axis, double spacing);
} // namespace ginterp::io

#endif
