#include "io/Damage.h"

#include "base/Text.h"
#include "io/StagedFile.h"

#include <cmath>

namespace ginterp::io
{
void
RequireLength(const std::string & path, double offset, double bytes, bool compressed)
{
  constexpr double bestDeflateRatio = 1032;
  const double     stored = std::max(RequireReadable(path) - offset, 0.0);
  if (stored * (compressed ? bestDeflateRatio : 1) < bytes)
  {
    throw DamagedFile(path,
                      "the header claims " + FormatBytes(bytes) + " of pixels, " +
                        (compressed ? "too much for the " + FormatBytes(stored) + " that are stored"
                                    : "of which " + FormatBytes(bytes - stored) + " are missing"));
  }
}

Error
DamagedFile(const std::string & path, const std::string & symptom)
{
  return Error("Cannot read " + Quote(path) + ": it is truncated or corrupt (" + symptom +
               "); copy or export it again from its source.");
}

void
RequireSpacing(const std::string & path, unsigned int axis, double spacing)
{
  if (!std::isfinite(spacing) || spacing == 0)
  {
    RefuseFile(path, "its spacing on axis ", axis, " is ", spacing, "; correct it in the header");
  }
}
} // namespace ginterp::io
