// How antsApplyTransforms treats images.

#include "base/Path.h"
#include "cli/Arguments.h"
#include "cli/ants/ApplyTransforms.h"
#include "ginterp/KernelFile.h"
#include "io/image/AsItk.h"
#include "io/image/Rearranged.h"
#include "kernels/families/Windows.h"

#include <utility>

namespace ginterp::cli
{
namespace
{
enum class ImageType : std::uint8_t
{
  Scalar,
  Vector,
  Tensor,
  Series,
  Multichannel,
  FiveDimensional,
  PhysicalVector
};

ImageType
ImageTypeOf(const std::string & word)
{
  try
  {
    return static_cast<ImageType>(
      word.size() == 1
        ? Choose(word, { "0", "1", "2", "3", "4", "5", "6" })
        : Choose(
            word,
            { "scalar", "vector", "tensor", "time-series", "multichannel", "five-dimensional", "physical-vector" }));
  }
  catch (const Error & error)
  {
    Refuse("--input-image-type: ", error.what(), ".");
  }
}

/** ANTs computes real numbers, and casts them to the output's type, which drops their fractions. */
class TruncatingWriter final : public ImageWriter
{
public:
  TruncatingWriter(std::unique_ptr<ImageWriter> writer, ScalarType type)
    : m_Writer(std::move(writer))
    , m_Type(type)
  {}

  bool
  CanStream() const override
  {
    return m_Writer->CanStream();
  }

  bool
  CanStreamFrames() const override
  {
    return m_Writer->CanStreamFrames();
  }

  void
  Write(const Pixels & pixels) override
  {
    const detail::OutputBuffer & reals = pixels.GetBuffer();
    const auto                   truncate = [&](auto * first) {
      std::for_each_n(first, reals.box.Count() * reals.channels, [](auto & x) { x = std::trunc(x); });
    };
    if (IsInteger(m_Type) && reals.type == ScalarType::Float32)
    {
      truncate(static_cast<float *>(reals.data));
    }
    else if (IsInteger(m_Type))
    {
      truncate(static_cast<double *>(reals.data));
    }
    const Pixels cast(m_Type, reals.box, reals.channels);
    CopyPixels(reals.ReadOnly(), cast.GetBuffer());
    m_Writer->Write(cast);
  }

  void
  Finish() override
  {
    m_Writer->Finish();
  }

private:
  std::unique_ptr<ImageWriter> m_Writer;
  ScalarType                   m_Type;
};

std::vector<Kernel>
GaussiansOf(const AntsValue & value, const Grid & grid, unsigned int dimension)
{
  std::string sigmas = value.At(0);
  std::replace(sigmas.begin(), sigmas.end(), 'x', ',');
  const auto given =
    sigmas.empty() ? std::vector(grid.spacing.begin(), grid.spacing.begin() + dimension) : ToNumbers<double>(sigmas);
  if (given.size() != 1 && given.size() != dimension)
  {
    Refuse("The Gaussian has ", given.size(), " values of sigma; give one, or one for each axis.");
  }
  std::vector<Kernel> kernels;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    kernels.push_back(
      detail::MakeGaussianBlur(given[axis % given.size()] / grid.spacing[axis], ToNumber<double>(value.At(1, "1"))));
  }
  return kernels;
}

class AntsDialect final : public Dialect
{
public:
  AntsDialect(const AntsArguments & arguments, unsigned int dimension, const Feedback & feedback)
    : m_Arguments(arguments)
    , m_Dimension(dimension)
    , m_Type(ImageTypeOf(arguments.Get("input-image-type", "0").name))
    , m_Feedback(feedback)
  {}

  std::unique_ptr<ImageReader>
  AdjustInput(std::unique_ptr<ImageReader> input) const override
  {
    if (m_Type == ImageType::Series && input->GetHeader().isList)
    {
      input = WithComponentsAsFrames(std::move(input));
    }
    if (const unsigned int dimension = DimensionOf(input->GetHeader()); dimension != input->GetHeader().dimension)
    {
      input = WithDimension(std::move(input), dimension);
    }
    ImageHeader header = input->GetHeader();
    RequireType(header, input->GetFiles().front());
    if (m_Type != ImageType::Series || m_Arguments.All("time-index").empty())
    {
      return input;
    }
    const double frame = m_Arguments.Number("time-index", 0);
    RequireRange("--time-index", frame, 0, static_cast<double>(header.grid.box.size[m_Dimension] - 1));
    Rearrangement layout{ detail::InputBuffer::Dense(nullptr, header.type, header.grid.box).stride };
    layout.offset = static_cast<std::int64_t>(frame) * layout.stride[m_Dimension];
    header.dimension = m_Dimension;
    header.grid = LeadingAxes(header.grid, m_Dimension);
    return Rearranged(std::move(input), header, layout);
  }

  void
  AdjustRequest(detail::Request & request, ImageHeader & output) const override
  {
    request.conventions.rules = detail::Rules::Itk;
    request.conventions.antialiases = false;
    request.conventions.referenceSetsTime = m_Dimension == 4;
    request.input.padding.reset();
    request.fill = { m_Arguments.Number("default-value", 0) };
    request.bounded = m_Arguments.Number("bounded", 0) != 0;
    if (request.reference)
    {
      AdjustReference(*request.reference, output.gridSource);
    }
    ChooseKernels(request);
    SetComponents(request);
    if (Grid & input = request.input.grid; request.input.dimension == m_Dimension + 1)
    {
      // The frames all lie in one place, even if the file leans its last axis into the others.
      m_SeriesDirection = std::exchange(input.direction, LeadingAxes(input, m_Dimension).direction);
    }
    if (m_Dimension == 2 && request.input.dimension == 3)
    {
      TakeSlicesAsFrames(request);
    }

    // ANTs writes a NIfTI header of its own. Without the input's, though, a fifth axis would be called a vector.
    output.valueSource = m_Type == ImageType::FiveDimensional ? output.valueSource : nullptr;
    output.gridSource = nullptr;
    output.isOriented = true;
    output.declaresLabels = false;
  }

  std::unique_ptr<ImageWriter>
  CreateOutput(const StagedFile & file, const ImageHeader & header, const Feedback & feedback) const override
  {
    static const std::map<std::string, ScalarType> types{
      { "char", ScalarType::Int8 }, { "uchar", ScalarType::UInt8 },   { "short", ScalarType::Int16 },
      { "int", ScalarType::Int32 }, { "float", ScalarType::Float32 }, { "double", ScalarType::Float64 }
    };
    const std::string name = ToLower(m_Arguments.Get("output-data-type", "default").name);
    if (types.count(name) == 0 && name != "default")
    {
      feedback.warning("--output-data-type " + Quote(name) + " is not known; as in ANTs, the default is used.");
    }
    ImageHeader stored = header;
    if (m_SeriesDirection)
    {
      for (unsigned int axis = 0; axis <= m_Dimension; ++axis)
      {
        stored.grid.direction[axis][m_Dimension] = (*m_SeriesDirection)[axis][m_Dimension];
        stored.grid.direction[m_Dimension][axis] = (*m_SeriesDirection)[m_Dimension][axis];
      }
    }
    stored.type = types.count(name) != 0 && m_Type != ImageType::Tensor ? types.at(name) : header.type;
    const std::string extension = ExtensionOf(file.GetPath());
    if (stored.type == ScalarType::Float64 && (extension == ".mgh" || extension == ".mgz"))
    {
      stored.type = ScalarType::Float32; // MGH has no doubles, and ITK's writer converts them
    }
    auto writer = CreateImage(file, stored, std::nullopt, feedback);
    return stored.type == header.type ? std::move(writer)
                                      : std::make_unique<TruncatingWriter>(std::move(writer), stored.type);
  }

private:
  /** ITK adds the axes that a file lacks, but ANTs checks a scalar file first. A single frame counts as a volume. */
  unsigned int
  DimensionOf(const ImageHeader & header) const
  {
    if (m_Type == ImageType::Series && m_Dimension < detail::MaximumDimension)
    {
      return std::max(header.dimension, m_Dimension + 1);
    }
    if (m_Dimension == 3 && header.dimension == 4 && header.grid.box.size[3] == 1)
    {
      return m_Dimension;
    }
    return m_Type == ImageType::Scalar ? header.dimension : std::max(header.dimension, m_Dimension);
  }

  void
  AdjustReference(detail::ImageInfo & reference, const std::shared_ptr<const NiftiSource> & source) const
  {
    // Unlike ANTs, we keep the direction of a series that is the reference for one.
    if (m_Type == ImageType::Series && reference.dimension == m_Dimension + 1)
    {
      reference.grid = LeadingAxes(reference.grid, m_Dimension);
    }
    else
    {
      ImageHeader header;
      static_cast<detail::ImageInfo &>(header) = reference;
      header.gridSource = source;
      reference.grid = GridInDimension(header, m_Dimension, m_Feedback);
    }
    reference.dimension = m_Dimension;
  }

  void
  RequireType(const ImageHeader & header, const std::string & path) const
  {
    const bool         isSeries = m_Type == ImageType::Series;
    const bool         isVector = m_Type == ImageType::Vector || m_Type == ImageType::PhysicalVector;
    const bool         hasAnyChannels = m_Type == ImageType::Multichannel || m_Type == ImageType::FiveDimensional;
    const std::int64_t channels = m_Type == ImageType::Tensor ? 6 : (isVector ? m_Dimension : 1);
    const unsigned int most = m_Dimension + (isSeries || m_Type == ImageType::FiveDimensional ? 1 : 0);
    if (header.dimension < m_Dimension || header.dimension > most || (header.channels != channels && !hasAnyChannels) ||
        (isSeries && m_Dimension == 4))
    {
      Refuse(Quote(path),
             " is a ",
             header.dimension,
             "-D image of ",
             header.Describe(),
             ", which does not fit --dimensionality ",
             m_Dimension,
             " and --input-image-type ",
             static_cast<int>(m_Type),
             "; see --help.");
    }
  }

  void
  ChooseKernels(detail::Request & request) const
  {
    const AntsValue   value = m_Arguments.Get("interpolation", "linear");
    const std::string name = ToLower(value.name);
    const std::string window = name.substr(0, name.find("windowedsinc"));
    const auto &      windows = detail::SincWindowNames();
    request.labels = name == "multilabel" || name == "genericlabel";
    if (name == "gaussian")
    {
      request.kernels = GaussiansOf(value, request.input.grid, m_Dimension);
      request.blurs = true;
      request.boundary = Boundary::Reflect;
    }
    else if (name == "linear" || name == "nearestneighbor" || request.labels)
    {
      request.kernels = { Kernel::FromName(name == "nearestneighbor" ? "nearest"
                                                                     : (name == "multilabel" ? "keys" : "linear")) };
      request.boundary = Boundary::Clamp;
    }
    else if (name == "bspline")
    {
      const int order = ToNumber<int>(value.At(0, "3"));
      RequireRange("The order of BSpline", order, 0, 5);
      request.kernels = { Kernel::FromName(order == 0 ? "nearest" : Concatenate("bspline", order)) };
    }
    else
    {
      const bool isSinc = window != name && std::count(windows.begin(), windows.end(), window) > 0;
      request.kernels = { isSinc ? detail::MakeWindowedSinc(window) : KernelFromNameOrFile(value.name) };
    }
    if (name == "multilabel" && !value.parameters.empty())
    {
      m_Feedback.warning("MultiLabel's sigma has no effect here: the labels vote with a fixed kernel.");
    }
  }

  void
  SetComponents(detail::Request & request) const
  {
    request.reorient =
      m_Type == ImageType::Vector || m_Type == ImageType::Tensor || m_Type == ImageType::PhysicalVector;
    request.input.kind = m_Type == ImageType::Tensor
                           ? PixelKind::SymmetricTensor
                           : (request.reorient ? PixelKind::SpatialVector : PixelKind::Scalar);
    request.input.hasAlpha = false;
    if (request.reorient && m_Type != ImageType::PhysicalVector && request.reference)
    {
      request.inputComponentAxes = request.input.grid.direction;
      request.outputComponentAxes = request.reference->grid.direction;
    }
    if (const double value = request.fill.front(); m_Type == ImageType::Tensor)
    {
      request.fill = { value, 0, 0, value, 0, value };
    }
  }

  /** A series of pictures has its time on the third axis. */
  static void
  TakeSlicesAsFrames(detail::Request & request)
  {
    detail::ImageInfo output = request.input;
    const Grid &      input = request.input.grid;
    output.grid = LeadingAxes(std::exchange(request.reference, std::nullopt).value_or(output).grid, 2);
    detail::SetSpan(output.grid.box, 2, detail::SpanOf(input.box, 2));
    output.grid.spacing[2] = input.spacing[2];
    output.grid.origin[2] = input.origin[2];
    request.exactGrid = output;
    request.kernels = { request.kernels.front(), request.kernels.back(), Kernel::FromName("nearest") };
    for (detail::TransformInfo & transform : request.transforms)
    {
      transform.dimension += transform.dimension == 2 ? 1 : 0;
    }
  }

  const AntsArguments & m_Arguments;
  unsigned int          m_Dimension;
  ImageType             m_Type;
  const Feedback &      m_Feedback;

  /** The direction in the file of a series. As in ANTs, the output keeps its last row and column. */
  mutable std::optional<detail::Matrix> m_SeriesDirection;
};
} // namespace

void
ResampleAsAnts(const AntsArguments & arguments,
               unsigned int          dimension,
               ResampleOptions       options,
               const Feedback &      feedback)
{
  const AntsDialect dialect(arguments, dimension, feedback);
  options.dialect = &dialect;
  ResampleFile(options, feedback);
}
} // namespace ginterp::cli
