#include "io/dicom/Instance.h"

#include "base/Path.h"
#include "io/Damage.h"
#include "io/LibraryCall.h"

#include "gdcmReader.h"
#include "gdcmUIDs.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

namespace ginterp::io::dicom
{
namespace fs = std::filesystem;

namespace
{
bool
LooksLikeDicom(const std::string & path)
{
  std::array<char, 4> magic{};
  std::ifstream(path, std::ios::binary).seekg(128).read(magic.data(), magic.size());
  return std::string(magic.data(), magic.size()) == "DICM" || ExtensionOf(path) == ".dcm";
}

/** Files from before DICOM's preamble start with a tag of group 2 or 8. */
bool
MayBeBareDicom(const std::string & path)
{
  std::ifstream stream(path, std::ios::binary);
  const int     group = stream.get();
  return (group == 2 || group == 8) && stream.get() == 0;
}

bool
IsImageClass(const std::string & uid)
{
  gdcm::UIDs names;
  return uid.empty() ||
         (names.SetFromUID(uid.c_str()) && names.GetName() != nullptr && Contains(names.GetName(), "Image Storage"));
}

/** The images in and below `folder`, by the UIDs of their series. */
std::map<std::string, std::vector<Instance>>
ScanFolder(const std::string & folder)
{
  std::map<std::string, std::vector<Instance>> found;
  std::error_code                              error;
  for (fs::recursive_directory_iterator entry(PathOf(folder), error), end; !error && entry != end;
       entry.increment(error))
  {
    if (entry->path().filename().string().front() == '.') // such as the "._" files of macOS
    {
      entry.disable_recursion_pending();
      continue;
    }
    std::error_code ignored;
    auto            instance = entry->is_regular_file(ignored) ? ReadInstance(entry->path().string()) : std::nullopt;
    if (instance && (instance->HasPixels() || instance->isImageClass))
    {
      // A damaged file that names its series is an error only for that series.
      if (!instance->HasPixels() && !instance->attributes.Number(tag::SeriesNumber))
      {
        throw DamagedFile(instance->path, "its DICOM header breaks off before Rows, or its pixels were removed");
      }
      found[instance->attributes.Text(tag::SeriesUid)].push_back(std::move(*instance));
    }
  }
  if (error)
  {
    throw Error("Cannot read the folder " + Quote(folder) + ": " + error.message() + "; check its permissions.");
  }
  return found;
}
} // namespace

std::optional<Instance>
ReadInstance(const std::string & path)
{
  const bool              isMarked = LooksLikeDicom(path);
  std::optional<Instance> instance;
  if (!isMarked && !MayBeBareDicom(path))
  {
    return instance;
  }
  CallReader(path, [&] {
    // GDCM stops just behind the length of the element that it is told to skip.
    std::ifstream stream(path, std::ios::binary);
    gdcm::Reader  reader;
    reader.SetStream(stream);
    const bool parsed = reader.ReadUpToTag(tag::PixelData.GetTag(), { tag::PixelData.GetTag() });
    if (!parsed && isMarked)
    {
      throw DamagedFile(path, "its DICOM header breaks off");
    }
    const gdcm::File & file = reader.GetFile();
    const auto &       syntax = file.GetHeader().GetDataSetTransferSyntax();
    Instance           found{ path, Attributes(file.GetDataSet()) };
    const std::string  sopClass = found.attributes.Text(tag::SopClassUid);
    if (!parsed || !(isMarked || found.HasPixels() || !sopClass.empty()))
    {
      return;
    }
    found.isImageClass =
      IsImageClass(sopClass.empty() ? Attributes(file.GetHeader()).Text({ 0x0002, 0x0002 }) : sopClass);
    found.isBigEndian = syntax.GetSwapCode() == gdcm::SwapCode::BigEndian;
    found.isRunLength = syntax == gdcm::TransferSyntax::RLELossless;
    found.isDeflated = syntax.IsEncoded() && isMarked;
    if (!syntax.IsEncoded() && !syntax.IsEncapsulated())
    {
      found.pixelsOffset = stream ? std::int64_t{ stream.tellg() } : std::llround(RequireReadable(path));
    }
    instance = std::move(found);
  });
  return instance;
}

std::vector<Instance>
FindSeries(const std::string & folder, const std::string & wanted)
{
  auto found = ScanFolder(folder);
  if (found.empty())
  {
    throw Error("Cannot read " + Quote(folder) + ": it is a folder without DICOM images; name an image file.");
  }
  std::vector<std::string> matches;
  std::vector<std::string> choices;
  for (const auto & [uid, files] : found)
  {
    const std::string number = files.back().attributes.Text(tag::SeriesNumber);
    const std::string description = files.back().attributes.Text(tag::SeriesDescription);
    if (wanted.empty() || wanted == uid || wanted == number || ToLower(wanted) == ToLower(description))
    {
      matches.push_back(uid);
    }
    choices.push_back(
      Printable(Concatenate(uid, " (number ", number, ", ", Quote(description), ", ", files.size(), " files)")));
  }
  if (matches.size() != 1)
  {
    throw Error(Concatenate("The folder ", Quote(folder), " holds ", matches.size(), " DICOM series") +
                (wanted.empty() ? "" : " called " + Quote(wanted)) +
                "; give its UID, number or description to --series (for a reference, --reference-series): " +
                Join(choices, "; ") + ".");
  }
  std::vector<Instance> & files = found[matches.front()];
  std::sort(files.begin(), files.end(), [](const Instance & a, const Instance & b) { return a.path < b.path; });
  return std::move(files);
}
} // namespace ginterp::io::dicom
