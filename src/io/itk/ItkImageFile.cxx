// Every format that ITK knows, through ImageIOBase and raw buffers, so that no pixel type needs a template.

#include "base/Text.h"
#include "io/LibraryCall.h"
#include "io/dicom/DicomFile.h"
#include "io/image/Formats.h"
#include "io/itk/NrrdFields.h"

#include "itkImageFileReader.h" // registers the formats
#include "itkImageIOFactory.h"
#include "itkMetaDataObject.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <map>
#include <utility>

namespace ginterp::io
{
/** ITK's class itself cannot be declared ahead, because Slicer renames ITK's namespace. */
struct ItkMetadata : itk::MetaDataDictionary
{
  explicit ItkMetadata(const MetaDataDictionary & entries)
    : MetaDataDictionary(entries)
  {}
};

namespace
{
using Component = itk::IOComponentEnum;
using Pixel = itk::IOPixelEnum;
using IOPointer = itk::ImageIOBase::Pointer;

/** The first entry of a type is the one that is written. */
constexpr std::pair<Component, ScalarType> Components[] = {
  { Component::UCHAR, ScalarType::UInt8 },
  { Component::CHAR, ScalarType::Int8 },
  { Component::USHORT, ScalarType::UInt16 },
  { Component::SHORT, ScalarType::Int16 },
  { Component::UINT, ScalarType::UInt32 },
  { Component::INT, ScalarType::Int32 },
  { Component::ULONG, detail::ScalarTypeOf<unsigned long>() },
  { Component::LONG, detail::ScalarTypeOf<long>() },
  { Component::ULONGLONG, ScalarType::UInt64 },
  { Component::LONGLONG, ScalarType::Int64 },
  { Component::FLOAT, ScalarType::Float32 },
  { Component::DOUBLE, ScalarType::Float64 },
};

constexpr std::pair<Pixel, PixelKind> Kinds[] = {
  { Pixel::SCALAR, PixelKind::Scalar },
  { Pixel::RGB, PixelKind::Colour },
  { Pixel::RGBA, PixelKind::Colour },
  { Pixel::COMPLEX, PixelKind::ComplexNumber },
  { Pixel::VECTOR, PixelKind::SpatialVector },
  { Pixel::COVARIANTVECTOR, PixelKind::CovariantVector },
  { Pixel::SYMMETRICSECONDRANKTENSOR, PixelKind::SymmetricTensor },
  { Pixel::DIFFUSIONTENSOR3D, PixelKind::SymmetricTensor },
};

template <typename TTable, typename TItk>
auto
FromItk(const TTable & table, TItk value)
{
  const auto entry = std::find_if(std::begin(table), std::end(table), [=](auto e) { return e.first == value; });
  return entry == std::end(table) ? std::nullopt : std::optional(entry->second);
}

template <typename TTable, typename TOurs>
auto
ToItk(const TTable & table, TOurs value)
{
  return std::find_if(std::begin(table), std::end(table), [=](auto e) { return e.second == value; })->first;
}

std::string
FormatOf(const itk::ImageIOBase & io)
{
  static const std::map<std::string, std::string> familiar{
    { "Meta", "MetaImage" }, { "Nrrd", "NRRD" }, { "GDCM", "DICOM" }, { "Nifti", "Analyze" }, { "Gipl", "GIPL" }
  };
  std::string name = io.GetNameOfClass();
  name = name.substr(0, name.find("ImageIO"));
  return familiar.count(name) != 0 ? familiar.at(name) : name;
}

/** By the extension in any case, which ITK's factory does not do, and failing that by the content. */
IOPointer
FindReader(const std::string & path)
{
  std::vector<IOPointer> claimants;
  for (const auto & object : itk::ObjectFactoryBase::CreateAllInstance("itkImageIOBase"))
  {
    const IOPointer io = dynamic_cast<itk::ImageIOBase *>(object.GetPointer());
    const auto &    extensions = io->GetSupportedReadExtensions();
    if (std::find(extensions.begin(), extensions.end(), ExtensionOf(path)) != extensions.end())
    {
      if (io->CanReadFile(path.c_str()))
      {
        return io;
      }
      claimants.push_back(io);
    }
  }
  const IOPointer io = itk::ImageIOFactory::CreateImageIO(path.c_str(), itk::IOFileModeEnum::ReadMode);
  if (!io && claimants.empty())
  {
    throw Error("Cannot read " + Quote(path) +
                ": it is in no image format that ITK knows, or it is damaged; check its extension.");
  }
  return io ? io : claimants.front();
}

itk::ImageIORegion
RegionOf(const Box & box, unsigned int dimension)
{
  itk::ImageIORegion region(dimension);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    region.SetIndex(axis, axis < box.size.size() ? box.start[axis] : 0);
    region.SetSize(axis, axis < box.size.size() ? box.size[axis] : 1);
  }
  return region;
}

Grid
GridOf(const itk::ImageIOBase & io, unsigned int dimension, const std::string & path)
{
  Grid grid;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const double spacing = io.GetSpacing(axis);
    RequireSpacing(path, axis, spacing);
    grid.box.size[axis] = static_cast<std::int64_t>(io.GetDimensions(axis));
    grid.origin[axis] = io.GetOrigin(axis);
    // As in ImageFileReader, a negative spacing turns its axis round.
    grid.spacing[axis] = std::abs(spacing);
    const auto direction = io.GetDirection(axis);
    for (unsigned int row = 0; row < std::min<std::size_t>(dimension, direction.size()); ++row)
    {
      grid.direction[row][axis] = spacing < 0 ? -direction[row] : direction[row];
    }
  }
  return grid;
}

/** Some files describe their true axes in text that ITK does not read. */
void
WarnOfHiddenAxes(const itk::MetaDataDictionary & dictionary, const Feedback & feedback)
{
  std::string text;
  if (itk::ExposeMetaData(dictionary, "0008|0008", text) && Contains(text, "MOSAIC"))
  {
    feedback.warning("The DICOM input is a Siemens mosaic, whose tiles are taken as one flat picture; "
                     "convert it with dcm2niix to get the volume.");
  }
  if (itk::ExposeMetaData(dictionary, "ImageDescription", text) &&
      (Contains(text, "\nspacing=") || Contains(text, "\nchannels=") || Contains(text, "\nframes=") ||
       Contains(text, "<OME")))
  {
    feedback.warning("The TIFF input's ImageJ or OME description is not read, so any channels and frames count as "
                     "slices, 1 apart; export it as NRRD to keep them.");
  }
}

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

class ItkReader final : public ImageReader
{
public:
  ItkReader(const std::string & path, const Feedback & feedback)
    : m_Feedback(feedback)
  {
    CallReader(path, [&] {
      m_IO = FindReader(path);
      m_IO->SetFileName(path);
      m_IO->ReadImageInformation();
    });
    const auto type = FromItk(Components, m_IO->GetComponentType());
    m_Header.dimension = m_IO->GetNumberOfDimensions();
    while (m_Header.dimension > detail::MaximumDimension && m_IO->GetDimensions(m_Header.dimension - 1) == 1)
    {
      --m_Header.dimension;
    }
    if (m_Header.dimension > detail::MaximumDimension)
    {
      throw Error(Concatenate("Cannot read ",
                              Quote(path),
                              ": it has ",
                              m_Header.dimension,
                              " dimensions; split it into parts of at most 4."));
    }
    m_Header.channels = m_IO->GetNumberOfComponents();
    if (!type || m_Header.dimension == 0 || m_Header.channels == 0)
    {
      throw DamagedFile(path, "its header gives no known pixel type or size");
    }
    m_Header.type = *type;
    m_Header.format = FormatOf(*m_IO);
    m_Header.kind = FromItk(Kinds, m_IO->GetPixelType()).value_or(PixelKind::SpatialVector);
    if (m_Header.channels == 1 || m_Header.kind == PixelKind::Scalar)
    {
      m_Header.kind = m_Header.channels == 1 ? PixelKind::Scalar : PixelKind::SpatialVector;
    }
    if (m_Header.channels > 1 && (m_Header.format == "PNG" || m_Header.format == "TIFF"))
    {
      m_Header.kind = PixelKind::Colour; // grey with alpha, too
    }
    m_Header.hasAlpha = m_Header.channels % 2 == 0 && (m_IO->GetPixelType() == Pixel::RGBA || m_Header.format == "PNG");
    m_Header.grid = GridOf(*m_IO, m_Header.dimension, path);
    m_Files = CheckStorage(path, m_Header, m_IO->GetFileType() == itk::IOFileEnum::ASCII);
    if (m_Header.format == "NRRD")
    {
      ReadNrrdFields(path, m_Header.dimension, m_IO->GetMetaDataDictionary(), feedback);
    }
    m_Header.dictionary = std::make_shared<ItkMetadata>(m_IO->GetMetaDataDictionary());
    WarnOfHiddenAxes(*m_Header.dictionary, feedback);
    m_FramesAreComponents = m_Header.format == "MINC" && m_Header.dimension == 3 && m_Header.channels > 1 &&
                            itk::ExposeMetaData(*m_Header.dictionary, "tstep", m_Header.grid.spacing[3]);
    if (m_FramesAreComponents)
    {
      itk::ExposeMetaData(*m_Header.dictionary, "tstart", m_Header.grid.origin[3]);
      m_Header.dimension = 4;
      m_Header.grid.box.size[3] = std::exchange(m_Header.channels, 1);
      m_Header.kind = PixelKind::Scalar;
    }
  }

  bool
  CanStream() const override
  {
    return m_IO->CanStreamRead() && m_IO->GetFileType() != itk::IOFileEnum::ASCII && m_Header.format != "TIFF" &&
           !m_FramesAreComponents;
  }

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    if (!m_FramesAreComponents)
    {
      ReadStored(pixels);
      return;
    }
    const Pixels stored(pixels.type, pixels.box);
    ReadStored(stored.GetBuffer());
    CopyPixels(WithFramesInnermost(stored).ReadOnly(), pixels);
  }

  void
  ReadStored(const detail::OutputBuffer & pixels)
  {
    const std::string & path = m_Files.front();
    m_IO->SetUseStreamedReading(CanStream());
    m_IO->SetIORegion(RegionOf(pixels.box, m_IO->GetNumberOfDimensions()));

    // Several readers stop at the end of a short file as if all were well, which leaves a marked last pixel as it
    // was. A second mark tells that from an image that happens to end like the first.
    const auto bytes = static_cast<std::int64_t>(m_Header.BytesOf(pixels.box));
    const auto tail = std::min<std::int64_t>(bytes, detail::SizeOf(pixels.type));
    char *     end = static_cast<char *>(pixels.data) + bytes;
    for (const char mark : { '\x5b', '\x6d' })
    {
      std::fill(end - tail, end, mark);
      const std::string printed = CallReader(path, [&] { m_IO->Read(pixels.data); });
      if (Contains(printed, "not read completely") || Contains(printed, "Uncompress failed"))
      {
        break;
      }
      if (Contains(printed, "MONOCHROME1"))
      {
        m_Feedback.warning("The DICOM input is MONOCHROME1, whose values ITK inverts so that high is bright.");
      }
      if (std::count(end - tail, end, mark) < tail)
      {
        return;
      }
    }
    if (m_Header.format == "TIFF") // which is known to be whole
    {
      throw Error("Cannot read " + Quote(path) +
                  ": ITK does not decode its type of pixel; save it with 8 or 16 bits, or as float32.");
    }
    throw DamagedFile(path, "its pixels cannot be read to their end");
  }

  const Feedback & m_Feedback;
  IOPointer        m_IO;
  bool             m_FramesAreComponents{};
};

/** Refuses what a picture format's writer would garble or cut to one slice. */
void
RequireCapacity(const std::string & path, const std::string & format, const ImageHeader & header)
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
    return;
  }
  const auto & [dimension, components, types] = entry->second;
  const std::string refusal = "Cannot write " + Quote(path) + ": " + format + " cannot hold ";
  if (!(LeadingAxes(header.grid, dimension).box == header.grid.box) ||
      std::count(components.begin(), components.end(), header.channels) == 0)
  {
    throw Error(refusal + Concatenate("a ", header.dimension, "-D image of ", header.Describe()) +
                "; use .nii.gz, .nrrd or .mha.");
  }
  if (std::count(types.begin(), types.end(), NameOf(header.type)) == 0)
  {
    throw Error(refusal + NameOf(header.type) + "; add --type with one of " + Join(types, ", ") + ", or use .nrrd.");
  }
}

/** The entries that are still true, and that the format would not turn into noise. */
itk::MetaDataDictionary
LastingMetadata(const ImageHeader & header, const std::string & format)
{
  itk::MetaDataDictionary lasting;
  if (!header.dictionary || format != header.format || (format != "NRRD" && format != "MetaImage" && format != "MINC"))
  {
    return lasting;
  }
  for (const auto & key : header.dictionary->GetKeys())
  {
    const bool ofStorage = key == "ITK_InputFilterName" || Contains(key, "NRRD_old ") || key == "storage_data_type";
    const bool ofGrid = Contains(key, "NRRD_thicknesses") || Contains(key, "ITK_original_") ||
                        EndsWith(key, "_Extent") || EndsWith(key, "ExtentOffset");
    if (!ofStorage && !(ofGrid && header.moved))
    {
      lasting[key] = const_cast<itk::MetaDataObjectBase *>(header.dictionary->Get(key));
    }
  }
  return lasting;
}

/** While it lives, the working folder is the one that holds `path`. */
class FolderVisit
{
public:
  explicit FolderVisit(const std::filesystem::path & path) { std::filesystem::current_path(path.parent_path()); }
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

class ItkWriter final : public ImageWriter
{
public:
  ItkWriter(const StagedFile & file, const ImageHeader & header, const Feedback & feedback)
    : m_File(file)
    , m_Header(header)
    , m_Feedback(feedback)
    , m_IO(itk::ImageIOFactory::CreateImageIO(file.GetPath().c_str(), itk::IOFileModeEnum::WriteMode))
  {
    // These two record the path that they were written to, and are unreadable once moved.
    if (!m_IO || FormatOf(*m_IO) == "Stimulate" || FormatOf(*m_IO) == "Analyze")
    {
      throw Error(
        "Cannot write " + Quote(file.GetDestination()) +
        ": its extension names no format that can be written; use .nii.gz, .nii, .nrrd, .mha, .mnc, .tif or .png.");
    }
    m_Format = FormatOf(*m_IO);
    RequireCapacity(file.GetDestination(), m_Format, header);

    const bool flat = m_Format == "PNG" || m_Format == "JPEG" || m_Format == "BMP";
    m_FramesAreComponents = m_Format == "MINC" && header.dimension == 4 && header.channels == 1;
    const bool stack = m_Format == "TIFF" || m_FramesAreComponents;
    const auto dimension = flat ? 2 : (stack ? std::clamp(header.dimension, 2U, 3U) : header.dimension);
    m_IO->SetFileName(file.GetPath());
    m_IO->SetNumberOfDimensions(dimension);
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      m_IO->SetDimensions(axis, header.grid.box.size[axis]);
      m_IO->SetSpacing(axis, header.grid.spacing[axis]);
      m_IO->SetOrigin(axis, header.grid.origin[axis]);
      const auto direction = Column(header.grid.direction, axis);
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
    m_IO->SetMetaDataDictionary(LastingMetadata(header, m_Format));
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
    return m_Format == "MetaImage" || m_Format == "VTK" || m_Format == "MRC";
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
    const auto & buffer = (m_FramesAreComponents ? stored : pixels).GetBuffer();
    m_IO->SetUseStreamedWriting(!(buffer.box == m_Header.grid.box));
    m_IO->SetIORegion(RegionOf(buffer.box, m_IO->GetNumberOfDimensions()));
    // MetaIO would write a piece into any file in the working folder that has the name of its data file.
    std::optional<FolderVisit> visit;
    if (ExtensionOf(m_File.GetPath()) == ".mhd")
    {
      visit.emplace(m_File.GetPath());
    }
    // Most writers overlook a failed write, but errno does not.
    const auto requireRoom = [this] {
      if (errno == ENOSPC || errno == EFBIG || errno == EDQUOT || errno == EIO)
      {
        throw m_File.WriteError();
      }
    };
    CallLibrary(Failure(), "use .nii.gz, .nrrd or .mha, on a disk with space for it", [&] {
      errno = 0;
      try
      {
        m_IO->Write(buffer.data);
      }
      catch (...)
      {
        requireRoom();
        throw;
      }
      requireRoom();
    });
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
    const Feedback silent;
    ImageHeader    kept;
    try
    {
      ItkReader reader(m_File.GetPath(), silent);
      kept = reader.GetHeader();
      const auto & n = kept.grid.box.size;
      reader.Read(reader.CanStream() ? Box{ { n[0] - 1, n[1] - 1, n[2] - 1, n[3] - 1 } } : kept.grid.box);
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
    // Pictures have no place in space to lose.
    const bool placed =
      m_Header.format != "PNG" && m_Header.format != "JPEG" && m_Header.format != "BMP" && m_Header.format != "TIFF";
    if (placed && !(kept.grid.IndexToPhysical().IsInvertible() && SameGrid(m_Header.grid, kept.grid)))
    {
      m_Feedback.warning(m_Format + " does not keep all of the spacing, origin and direction of " +
                         Quote(m_File.GetDestination()) + "; .nii.gz, .nrrd and .mha do.");
    }
  }

private:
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
};
} // namespace

std::unique_ptr<ImageReader>
OpenWithItk(const std::string & path, const Feedback & feedback)
{
  if (const std::string extension = ExtensionOf(path); extension == ".mha" || extension == ".mhd")
  {
    CheckMetaImageNumbers(path);
  }
  else if (extension == ".dcm")
  {
    RequireDicomImage(path);
  }
  return std::make_unique<ItkReader>(path, feedback);
}

std::unique_ptr<ImageWriter>
CreateWithItk(const StagedFile & file, const ImageHeader & header, const Feedback & feedback)
{
  return std::make_unique<ItkWriter>(file, header, feedback);
}
} // namespace ginterp::io
