// NIfTI pixels do not pass through ITK's NiftiImageIO, which turns NaN into 0, pads short files, ignores failed
// writes, cannot write in pieces, and resets the intent, the units and the codes of the forms.

#include "base/Path.h"
#include "base/Text.h"
#include "io/image/Formats.h"
#include "io/image/Pairs.h"
#include "io/raw/NiftiHeader.h"

#include <algorithm>
#include <cstring>

namespace ginterp::io
{
namespace
{
constexpr std::int64_t HeaderBytes = sizeof(nifti_1_header);
constexpr std::int64_t SingleFileOffset = HeaderBytes + 4; // past the flag that says no extension follows

std::unique_ptr<ImageReader>
OpenNiftiPixels(const nifti_1_header & fields, bool swapped, std::vector<std::string> files, const Feedback & feedback)
{
  ImageHeader      header = FromNifti(fields, files.front(), feedback);
  constexpr double largestOffset = 1e15;
  if (!(fields.vox_offset >= 0 && fields.vox_offset < largestOffset))
  {
    throw DamagedFile(files.front(), "its header gives an impossible offset");
  }
  const auto  offset = std::max(static_cast<std::int64_t>(fields.vox_offset), files.size() == 1 ? SingleFileOffset : 0);
  const bool  compressed = (EndsWith(ToLower(files.back()), ".gz") || files.size() == 1) && IsGzip(files.back());
  RawEncoding encoding = EncodingOf(fields);
  encoding.swapped = swapped;
  return OpenRaw(std::move(header), std::move(files), encoding, offset, compressed);
}

/** The NIfTI header that says the same as one of Analyze 7.5, in which SPM keeps a slope and an intercept too. */
nifti_1_header
FromAnalyze(const nifti_1_header & analyze, const std::string & path, const Feedback & feedback)
{
  // NIfTI's forms lie where Analyze has `orient` and SPM's origin, in the first seven bytes of `originator`.
  const auto *    bytes = reinterpret_cast<const char *>(&analyze.qform_code);
  std::error_code ignored;
  if (std::count(bytes, bytes + 7, 0) < 7 ||
      std::filesystem::exists(PathOf(path.substr(0, path.size() - ExtensionOf(path).size()) + ".mat"), ignored))
  {
    feedback.warning(
      Quote(path) +
      " is Analyze, and its orient and originator fields and any .mat file are not applied, "
      "because programs disagree about their left and right; convert it to NIfTI with the program that wrote it.");
  }
  nifti_1_header fields{};
  std::copy_n(analyze.dim, 8, fields.dim);
  std::copy_n(analyze.pixdim, 8, fields.pixdim);
  std::copy_n(analyze.descrip, sizeof(fields.descrip), fields.descrip);
  fields.datatype = analyze.datatype;
  fields.vox_offset = analyze.vox_offset;
  fields.scl_slope = analyze.scl_slope;
  fields.scl_inter = analyze.scl_inter;
  while (fields.dim[0] > 3 && fields.dim[0] < 8 && fields.dim[fields.dim[0]] <= 1)
  {
    --fields.dim[0];
  }
  return fields;
}

/** ".nii", ".hdr" or ".img", whether compressed or not; otherwise empty. */
std::string
NiftiExtensionOf(const std::string & path)
{
  const std::string extension = ExtensionOf(path);
  for (const char * known : { ".nii", ".hdr", ".img" })
  {
    if (extension == known || extension == std::string(known) + ".gz")
    {
      return known;
    }
  }
  return "";
}
} // namespace

std::unique_ptr<ImageReader>
OpenNifti(const std::string & path, const Feedback & feedback)
{
  const std::string extension = NiftiExtensionOf(path);
  if (extension.empty())
  {
    return nullptr;
  }
  std::vector<std::string> files{ extension == ".img" ? PartnerOf(path) : path };
  if (extension != ".nii")
  {
    files.push_back(extension == ".hdr" ? PartnerOf(path) : path);
  }

  nifti_1_header fields{};
  ByteReader     file(files[0], IsGzip(files[0]));
  const bool     whole = file.Read(0, &fields, HeaderBytes);
  const bool     swapped = fields.sizeof_hdr != HeaderBytes;
  constexpr int  size2 = sizeof(Nifti2Bytes);
  constexpr int  swappedSize2 = 0x1c020000;
  if (Nifti2Bytes bytes{};
      (fields.sizeof_hdr == size2 || fields.sizeof_hdr == swappedSize2) && file.Read(0, bytes.data(), size2))
  {
    return OpenNiftiPixels(FromNifti2(bytes, path), fields.sizeof_hdr != size2, std::move(files), feedback);
  }
  if (swapped)
  {
    swap_nifti_header(&fields, 1);
  }
  const bool isNifti = NIFTI_VERSION(fields) == 1;
  if (!whole || fields.sizeof_hdr != HeaderBytes || (!isNifti && extension == ".nii"))
  {
    if (extension == ".nii")
    {
      throw DamagedFile(path, "it has no NIfTI header");
    }
    return nullptr; // another format with these extensions
  }
  if (!isNifti)
  {
    fields = FromAnalyze(fields, files[0], feedback);
  }
  if (feedback.followsItk)
  {
    ScaleAsItk(fields, path, feedback);
  }
  return OpenNiftiPixels(fields, swapped, std::move(files), feedback);
}

std::unique_ptr<ImageWriter>
CreateNifti(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback)
{
  if (NiftiExtensionOf(file.GetPath()).empty())
  {
    return nullptr;
  }
  const std::string extension = ExtensionOf(file.GetPath());
  const bool        single = Contains(extension, ".nii");
  const auto        pathOf = [&](const std::string & part) {
    if (NiftiExtensionOf(file.GetPath()) == part)
    {
      return file.GetPath();
    }
    return PathOf(file.GetPath()).replace_filename(PathOf(TwinOf(file.GetDestination())).filename()).string();
  };
  nifti_1_header fields = ToNifti(header, file.GetDestination(), feedback);
  fields.vox_offset = single ? SingleFileOffset : 0;
  std::memcpy(fields.magic, single ? "n+1" : "ni1", sizeof(fields.magic));
  std::string bytes(reinterpret_cast<const char *>(&fields), sizeof(fields));
  if (single)
  {
    bytes.resize(SingleFileOffset);
  }
  else
  {
    if (ByteWriter own(pathOf(".hdr"), level); !own.Write(0, bytes.data(), HeaderBytes) || !own.Close())
    {
      throw file.WriteError();
    }
    bytes.clear();
  }
  return std::make_unique<RawWriter>(
    file, pathOf(single ? ".nii" : ".img"), level, EncodingOf(fields), header.grid.box, bytes);
}
} // namespace ginterp::io
