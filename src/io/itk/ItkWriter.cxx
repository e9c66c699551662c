#include "io/LibraryCall.h"
#include "io/PlainText.h"
#include "io/image/Formats.h"
#include "io/itk/ItkTypes.h"
#include "io/itk/NrrdFields.h"
#include "io/tiff/Tiff.h"

#include "base/Path.h"
#include "itkImageIOFactory.h"
#include "itkMetaDataObject.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace ginterp::io
{
namespace
{
/** ITK has the frames of a MINC series as the components of one volume. */
detail::OutputBuffer
WithFramesInnermost(const Pixels & series)
{
  detail::OutputBuffer view = series.GetBuffer();
  for (auto & stride : view.stride)
  {
    stride *= view.box.size[3];
  }
  view.stride[3] = 1;
  return view;
}

/** What a picture format's writer would garble or cut to one slice, with the cure; or nothing. */
std::optional<std::string>
BeyondCapacity(const std::string & format, const ImageHeader & header)
{
  struct Capacity
  {
    unsigned int             dimension;
    std::vector<int>         components;
    std::vector<std::string> types;
  };
  static const std::map<std::string, Capacity> capacities{
    { "PNG", { 2, { 1, 2, 3, 4 }, { "uint8", "uint16" } } },
    { "JPEG", { 2, { 1, 3 }, { "uint8" } } },
    { "BMP", { 2, { 1, 3, 4 }, { "uint8" } } },
    { "TIFF", { 3, { 1, 3, 4 }, { "uint8", "int8", "uint16", "int16", "float32" } } }
  };
  const auto entry = capacities.find(format);
  if (entry == capacities.end())
  {
    return std::nullopt;
  }
  const auto & [dimension, components, types] = entry->second;
  if (!(LeadingAxes(header.grid, dimension).box == header.grid.box) ||
      std::count(components.begin(), components.end(), header.channels) == 0)
  {
    return Concatenate("a ", header.dimension, "-D image of ", header.Describe(), "; use .nii.gz, .nrrd or .mha.");
  }
  if (std::count(types.begin(), types.end(), NameOf(header.type)) == 0)
  {
    return NameOf(header.type) + "; add --type with one of " + Join(types, ", ") + ", or use .nrrd.";
  }
  return std::nullopt;
}

/** The entries that are still true, and that the format would not turn into noise. */
itk::MetaDataDictionary
MetadataToKeep(const ImageHeader & header, const std::string & format)
{
  itk::MetaDataDictionary kept;
  if (!header.dictionary || format != header.format || (format != "NRRD" && format != "MetaImage" && format != "MINC"))
  {
    return kept;
  }
  for (const auto & key : header.dictionary->GetKeys())
  {
    const bool ofStorage = key == "ITK_InputFilterName" || Contains(key, "NRRD_old ") || key == "storage_data_type";
    const bool ofGrid = Contains(key, "NRRD_thicknesses") || Contains(key, "ITK_original_") ||
                        EndsWith(key, "_Extent") || EndsWith(key, "ExtentOffset");
    if (!ofStorage && !(ofGrid && header.moved))
    {
      kept[key] = const_cast<itk::MetaDataObjectBase *>(header.dictionary->Get(key));
    }
  }
  return kept;
}

/** DICOM's bare volumes are unsigned. Given these attributes, ITK stores floats as words with an intercept. */
void
DescribeAsShiftedWords(itk::MetaDataDictionary & dictionary)
{
  for (const auto & [tag, value] : { std::pair{ "0028|0100", "16" }, // BitsAllocated
                                     { "0028|0101", "16" },          // BitsStored
                                     { "0028|0102", "15" },          // HighBit
                                     { "0028|0103", "0" },           // PixelRepresentation
                                     { "0028|1052", "-32768" },      // RescaleIntercept
                                     { "0028|1053", "1" } })         // RescaleSlope
  {
    itk::EncapsulateMetaData<std::string>(dictionary, tag, value);
  }
}

bool
IsOutOfSpace(int error)
{
#ifdef EDQUOT
  if (error == EDQUOT)
  {
    return true;
  }
#endif
  return error == ENOSPC || error == EFBIG || error == EIO;
}

/** While it lives, the working folder is the one that holds `path`. */
class FolderVisit
{
public:
  explicit FolderVisit(const std::string & path) { std::filesystem::current_path(PathOf(path).parent_path()); }
  FolderVisit(const FolderVisit &) = delete;
  FolderVisit &
  operator=(const FolderVisit &) = delete;
  ~FolderVisit()
  {
    std::error_code ignored;
    std::filesystem::current_path(m_Before, ignored);
  }

private:
  std::filesystem::path m_Before{ std::filesystem::current_path() };
};

/** Puts the image's sizes in the last words of the line that starts with `key`. A NRRD's components come before them.
 */
void
ReplaceSizes(std::string & text, const std::string & key, const ImageHeader & header)
{
  const std::size_t start = text.find('\n' + key) + 1;
  const std::size_t length = text.find_first_of("\r\n", start) - start;
  auto              words = WordsOf(text.substr(start, length));
  for (unsigned int axis = 0; axis < header.dimension; ++axis)
  {
    words.at(words.size() - header.dimension + axis) = std::to_string(header.grid.box.size[axis]);
  }
  text.replace(start, length, Join(words, " "));
}

class ItkWriter final : public LibraryWriter
{
public:
  ItkWriter(const StagedFile & file, const ImageHeader & header, const Feedback & feedback)
    : m_File(file)
    , m_Header(header)
    , m_Feedback(feedback)
    , m_IO(itk::ImageIOFactory::CreateImageIO(file.GetPath().c_str(), itk::IOFileModeEnum::WriteMode))
  {
    // ITK's Stimulate and NIfTI writers record the path that they write to, so their files are unreadable once moved.
    if (!m_IO || FormatOf(*m_IO) == "Stimulate" || FormatOf(*m_IO) == "Nifti")
    {
      throw Error(
        "Cannot write " + Quote(file.GetDestination()) +
        ": its extension names no format that can be written; use .nii.gz, .nii, .nrrd, .mha, .mnc, .tif or .png.");
    }
    m_Format = FormatOf(*m_IO);
    if (const auto beyond = BeyondCapacity(m_Format, header))
    {
      Refuse("Cannot write ", Quote(file.GetDestination()), ": ", m_Format, " cannot hold ", *beyond);
    }

    const bool flat = m_Format == "PNG" || m_Format == "JPEG" || m_Format == "BMP";
    m_FramesAreComponents = m_Format == "MINC" && header.dimension == 4 && header.channels == 1;
    const bool stack = m_Format == "TIFF" || m_FramesAreComponents;
    const auto dimension = flat ? 2 : (stack ? std::clamp(header.dimension, 2U, 3U) : header.dimension);
    m_IO->SetFileName(file.GetPath());
    m_IO->SetNumberOfDimensions(dimension);
    Grid grid = header.grid;
    if (TurnsMinc(*m_IO, feedback))
    {
      SwapRasAndLps(grid, dimension);
    }
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      m_IO->SetDimensions(axis, header.grid.box.size[axis]);
      m_IO->SetSpacing(axis, header.grid.spacing[axis]);
      m_IO->SetOrigin(axis, grid.origin[axis]);
      const auto direction = Column(grid.direction, axis);
      m_IO->SetDirection(axis, std::vector<double>(direction.begin(), direction.begin() + dimension));
    }
    m_IO->SetComponentType(ToItk(Components, header.type));
    m_IO->SetNumberOfComponents(header.channels);
    m_IO->SetPixelType(ToItk(Kinds, header.kind));
    if (header.kind == PixelKind::Colour && header.channels != 3)
    {
      m_IO->SetPixelType(header.channels == 4 ? Pixel::RGBA : Pixel::VECTOR);
    }
    if (header.kind == PixelKind::SymmetricTensor && header.channels != 6 && m_Format == "NRRD")
    {
      m_IO->SetPixelType(Pixel::VECTOR); // ITK labels every tensor as 3-D
    }
    m_IO->SetMetaDataDictionary(MetadataToKeep(header, m_Format));
    m_GoesAsFloats = m_Format == "DICOM" && header.type == ScalarType::Int16 && header.grid.box.size[2] > 1;
    if (m_GoesAsFloats)
    {
      m_IO->SetComponentType(ToItk(Components, ScalarType::Float32));
      DescribeAsShiftedWords(m_IO->GetMetaDataDictionary());
    }
    if (m_FramesAreComponents)
    {
      m_IO->SetNumberOfComponents(header.grid.box.size[3]);
      m_IO->SetPixelType(Pixel::VECTOR);
      itk::EncapsulateMetaData(m_IO->GetMetaDataDictionary(), "tstart", header.grid.origin[3]);
      itk::EncapsulateMetaData(m_IO->GetMetaDataDictionary(), "tstep", header.grid.spacing[3]);
    }
  }

  bool
  CanStream() const override
  {
    return m_Format == "MetaImage" || m_Format == "VTK";
  }

  void
  Write(const Pixels & pixels) override
  {
    Pixels stored;
    if (m_FramesAreComponents)
    {
      stored = Pixels(m_Header.type, m_Header.grid.box);
      CopyPixels(pixels.GetBuffer().ReadOnly(), WithFramesInnermost(stored));
    }
    else if (m_GoesAsFloats)
    {
      stored = Pixels(ScalarType::Float32, m_Header.grid.box, m_Header.channels);
      CopyPixels(pixels.GetBuffer().ReadOnly(), stored.GetBuffer());
    }
    const auto & buffer = (m_FramesAreComponents || m_GoesAsFloats ? stored : pixels).GetBuffer();
    m_IO->SetUseStreamedWriting(!(buffer.box == m_Header.grid.box));
    m_IO->SetIORegion(RegionOf(buffer.box, m_IO->GetNumberOfDimensions()));
    // MetaIO would write a piece into any file in the working folder that has the name of its data file.
    std::optional<FolderVisit> visit;
    if (ExtensionOf(m_File.GetPath()) == ".mhd")
    {
      visit.emplace(m_File.GetPath());
    }
    try
    {
      CallLibrary(
        Failure(), "use .nii.gz, .nrrd or .mha, on a disk with space for it", [&] { WriteChecked(buffer.data); });
    }
    catch (const Error &)
    {
      m_IO->Register(); // It is then never destroyed, because HDF5 aborts on closing a file that it failed to write.
      throw;
    }
  }

  /** Reads the file back, which is the only way to learn what a format has kept. */
  void
  Finish() override
  {
    CallLibrary(Failure(), "check that the disk has space for it", [this] { m_IO = nullptr; });
    if (m_Format == "NRRD" && m_Header.format == "NRRD" && !RestoreNrrdFields(m_File.GetPath(), *m_Header.dictionary))
    {
      throw m_File.WriteError();
    }
    Feedback silent;
    silent.followsItk = m_Feedback.followsItk;
    ImageHeader kept;
    try
    {
      const auto reader =
        m_Format == "DICOM" ? OpenDicom(m_File.GetPath(), "", silent) : OpenWithItk(m_File.GetPath(), silent);
      kept = reader->GetHeader();
      const auto & n = kept.grid.box.size;
      reader->Read(reader->CanStream() ? Box{ { n[0] - 1, n[1] - 1, n[2] - 1, n[3] - 1 } } : kept.grid.box);
    }
    catch (const Error &)
    {
      throw Error(Failure() + ": the file does not read back; check the disk's space, or use .nii.gz, .nrrd or .mha.");
    }
    const bool sameValues =
      m_Format == "BMP" || (kept.channels == m_Header.channels && (kept.type == m_Header.type || m_Format == "MINC"));
    if (!(kept.grid.box == m_Header.grid.box) || !sameValues)
    {
      throw Error(Failure() + ": it would read back as " + kept.Describe() + "; use .nii.gz, .nrrd or .mha.");
    }
    if (m_Header.isCalibrated && !(kept.grid.IndexToPhysical().IsInvertible() && SameGrid(m_Header.grid, kept.grid)))
    {
      m_Feedback.warning(LostPlaceWarning(m_Format, m_File));
    }
  }

  const ImageHeader &
  GetHeader() const override
  {
    return m_Header;
  }

  /** ITK writes no header without its pixels. So it writes a tiny image, whose header differs only in the sizes. */
  std::string
  FormatTextHeader() const override
  {
    ImageHeader tiny = m_Header;
    for (auto & size : tiny.grid.box.size)
    {
      size = std::min<std::int64_t>(size, 2);
    }
    const auto   bytes = static_cast<std::size_t>(tiny.BytesOf(tiny.grid.box));
    const Pixels zeros(tiny.type, tiny.grid.box, tiny.channels);
    std::memset(zeros.GetBuffer().data, 0, bytes);
    ItkWriter writer(m_File, tiny, m_Feedback);
    writer.Write(zeros);
    writer.Finish();

    std::string           text = ReadBytes(m_File.GetPath());
    std::filesystem::path path = PathOf(m_File.GetPath());
    std::filesystem::remove(path);
    const bool hadDataFile = std::filesystem::remove(path.replace_extension(".raw"));
    if (!hadDataFile)
    {
      text.resize(text.size() - bytes);
    }
    ReplaceSizes(text, m_Format == "NRRD" ? "sizes:" : "DimSize =", m_Header);
    return text;
  }

private:
  /** Most of ITK's writers do not report a failed write, so errno is checked. */
  void
  WriteChecked(const void * pixels)
  {
    const auto requireSpace = [this] {
      if (IsOutOfSpace(errno))
      {
        throw m_File.WriteError();
      }
    };
    errno = 0;
    try
    {
      m_IO->Write(pixels);
    }
    catch (...)
    {
      requireSpace();
      throw;
    }
    requireSpace();
  }

  std::string
  Failure() const
  {
    return "Cannot write " + Quote(m_File.GetDestination()) + " as " + m_Format + " of " + m_Header.Describe();
  }

  const StagedFile & m_File;
  ImageHeader        m_Header;
  const Feedback &   m_Feedback;
  IOPointer          m_IO;
  std::string        m_Format;
  bool               m_FramesAreComponents{};
  bool               m_GoesAsFloats{};
};
} // namespace

std::unique_ptr<ImageWriter>
CreateWithItk(const StagedFile & file, const ImageHeader & header, const Feedback & feedback)
{
  const std::string name = ToLower(file.GetDestination());
  const auto endsWith = [&](const std::string & end) { return EndsWith(name, end) || EndsWith(name, end + "f"); };
  const bool wantsOme = endsWith(".ome.tif") || (endsWith(".tif") && BeyondCapacity("TIFF", header));
  auto       writer = wantsOme && !feedback.followsItk ? CreateOmeTiff(file, header, feedback) : nullptr;
  return writer ? std::move(writer) : std::make_unique<ItkWriter>(file, header, feedback);
}
} // namespace ginterp::io
