#include "io/Damage.h"

#include "base/Path.h"
#include "base/Text.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>

namespace ginterp::io
{
double
RequireReadable(const std::string & path)
{
  namespace fs = std::filesystem;
  const auto refuse = [&](const std::string & reason) { return Error("Cannot read " + Quote(path) + ": " + reason); };
  std::error_code error;
  const auto      status = fs::status(PathOf(path), error);
  if (error)
  {
    throw refuse(error.message() + "; check the path.");
  }
  if (!fs::is_regular_file(status))
  {
    throw refuse(fs::is_directory(status) ? "it is a folder; name a file." : "it is not an ordinary file.");
  }
  if (!std::ifstream(path))
  {
    throw refuse(std::string(std::strerror(errno)) + "; check its permissions.");
  }
  const auto size = fs::file_size(PathOf(path));
  if (size == 0)
  {
    throw refuse("it is empty; copy it again from its source.");
  }
  return static_cast<double>(size);
}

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
