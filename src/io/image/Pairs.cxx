#include "io/image/Pairs.h"

#include "base/Path.h"
#include "base/Text.h"
#include "io/TextHeader.h"

#include <cctype>

namespace ginterp::io
{
namespace
{
namespace fs = std::filesystem;

bool
Exists(const std::string & path)
{
  std::error_code ignored;
  return fs::exists(PathOf(path), ignored);
}

std::string
WithoutExtension(const std::string & path)
{
  return path.substr(0, path.size() - ExtensionOf(path).size());
}

/** Compressed or not. */
bool
HasExtension(const std::string & path, const std::string & extension)
{
  return ExtensionOf(path) == extension || ExtensionOf(path) == extension + ".gz";
}

bool
IsHeader(const std::string & path)
{
  return HasExtension(path, ".hdr") || !DataExtensionFor(path, false).empty();
}

/** Empty for a file that is no header, or cannot be read. */
DataFile
DataFileOf(const std::string & header)
{
  if (HasExtension(header, ".hdr"))
  {
    return { TwinOf(header), PartnerOf(header) };
  }
  try
  {
    const TextHeader text =
      ExtensionOf(header) == ".mhd" ? TextHeader::OfMetaImage(header) : TextHeader::OfNrrd(header);
    return text.GetDataFile().empty() ? DataFile() : LocateDataFile(header, text.GetDataFile());
  }
  catch (const Error &)
  {
    return {};
  }
}

fs::path
FolderOf(const std::string & path)
{
  return fs::absolute(PathOf(path)).parent_path();
}

/** Whether two paths are one name in one folder. Two links to one file are not: replacing one leaves the other. */
bool
IsSameEntry(const std::string & a, const std::string & b)
{
  const std::string nameA = PathOf(a).filename().string();
  const std::string nameB = PathOf(b).filename().string();
  std::error_code   ignored;
  if (ToLower(nameA) != ToLower(nameB) || !fs::equivalent(FolderOf(a), FolderOf(b), ignored))
  {
    return false;
  }
  return nameA == nameB || fs::equivalent(PathOf(a), PathOf(b), ignored); // where the disk ignores letter case
}
} // namespace

std::string
TwinOf(const std::string & path)
{
  const std::string stem = WithoutExtension(path);
  std::string       extension = HasExtension(path, ".hdr") ? ".img" : ".hdr";
  for (std::size_t i = 1; i < extension.size(); ++i)
  {
    if (std::isupper(static_cast<unsigned char>(path[stem.size() + i])) != 0)
    {
      extension[i] = static_cast<char>(std::toupper(extension[i]));
    }
  }
  return stem + extension + path.substr(stem.size() + extension.size());
}

std::string
PartnerOf(const std::string & path)
{
  std::string twin = TwinOf(path);
  if (Exists(twin))
  {
    return twin;
  }
  const bool isHeader = HasExtension(path, ".hdr");
  for (const char * compression : { "", ".gz", ".GZ" })
  {
    for (const char * extension : { isHeader ? ".img" : ".hdr", isHeader ? ".IMG" : ".HDR" })
    {
      if (std::string other = WithoutExtension(path) + extension + compression; Exists(other) && !Exists(TwinOf(other)))
      {
        return other;
      }
    }
  }
  return twin;
}

DataFile
LocateDataFile(const std::string & header, const std::string & name)
{
  const std::string named = (PathOf(header).parent_path() / PathOf(name)).string();
  for (const char * ending : { "", ".gz", ".Z" }) // as MetaIO tries them
  {
    if (Exists(named + ending))
    {
      return { named, named + ending };
    }
  }
  return { named, named };
}

std::string
DataExtensionFor(const std::string & path, bool compressed)
{
  if (ExtensionOf(path) == ".mhd")
  {
    return compressed ? ".zraw" : ".raw";
  }
  if (ExtensionOf(path) == ".nhdr")
  {
    return compressed ? ".raw.gz" : ".raw";
  }
  return "";
}

void
RequireOwnDataFile(const std::string & path, bool compressed)
{
  const std::string header = HasExtension(path, ".img") ? TwinOf(path) : path;
  if (!IsHeader(header))
  {
    return;
  }
  const std::string stem = WithoutExtension(header);
  const std::string data = HasExtension(header, ".hdr") ? TwinOf(header) : stem + DataExtensionFor(header, compressed);
  const bool        replaces = Exists(data);
  std::error_code   error;
  for (fs::directory_iterator entry(FolderOf(path), error), end; !error && entry != end; entry.increment(error))
  {
    // A header that was renamed keeps the name of its data. If no data is replaced, only namesakes are worth reading.
    const std::string other = PathOf(path).replace_filename(entry->path().filename()).string();
    std::error_code   ignored;
    if (!IsHeader(other) || !(replaces || IsSameEntry(WithoutExtension(other), stem)) || IsSameEntry(other, header) ||
        fs::equivalent(PathOf(other), PathOf(header), ignored))
    {
      continue;
    }
    if (const DataFile theirs = DataFileOf(other);
        !theirs.named.empty() && (IsSameEntry(theirs.named, data) || IsSameEntry(theirs.found, data)))
    {
      Refuse("Cannot write ",
             Quote(path),
             ": its pixels would go to ",
             Quote(data),
             ", which belongs to ",
             Quote(other),
             "; choose another name, or remove that header.");
    }
  }
}
} // namespace ginterp::io
