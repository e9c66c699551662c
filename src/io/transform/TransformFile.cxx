#include "io/transform/TransformFile.h"

#include "base/Text.h"
#include "engine/geometry/Inversion.h"
#include "ginterp/detail/Deformation.h"
#include "io/LibraryFormats.h"

#include "itkGeneralizedTransformMapping.h"
#include "itkThinPlateSplineKernelTransform.h"
#include "itkTransformFactoryBase.h"

#include <fstream>

namespace ginterp::io
{
namespace
{
using TransformBase = itk::TransformBaseTemplate<double>;
using ThinPlateSpline = itk::ThinPlateSplineKernelTransform<double, 3>;

struct Link
{
  detail::Mapping mapping;
  unsigned int    dimension{};
  double          bytes{};
  bool            inverse{};
};
using Chain = std::vector<Link>; // as a composite lists them: the last acts first on a point

Error
Unusable(const std::string & path, const std::string & problem)
{
  return Error("Cannot use the transform " + Quote(path) + ": " + problem + ".");
}

template <typename TNumber>
void
RequireFinite(const std::string & path, const TNumber * numbers, std::size_t count)
{
  if (!std::all_of(numbers, numbers + count, [](double number) { return std::isfinite(number); }))
  {
    throw Unusable(path, "it holds values that are not finite (NaN or infinity); run the registration again");
  }
}

TransformBase::Pointer
Instantiate(const std::string & path, std::string className)
{
  if (const auto position = className.find("_float_"); position != std::string::npos)
  {
    className.replace(position, 7, "_double_");
  }
  // ANTs writes this base class, which has the parameters of AffineTransform but is not in ITK's factory.
  if (const std::string base = "MatrixOffsetTransformBase"; className.rfind(base, 0) == 0)
  {
    className.replace(0, base.size(), "AffineTransform");
  }
  if (className == "ThinPlateSplineKernelTransform_double_3_3") // from Slicer's landmarks; not in the factory either
  {
    return ThinPlateSpline::New().GetPointer();
  }
  itk::TransformFactoryBase::GetFactory(); // registers the classes
  const auto                   object = itk::ObjectFactoryBase::CreateInstance(className.c_str());
  const TransformBase::Pointer transform = dynamic_cast<TransformBase *>(object.GetPointer());
  if (!transform)
  {
    throw Unusable(path,
                   "ITK has no class " + Quote(className.substr(0, 80)) +
                     "; check the name, or convert it to a displacement field where it was made");
  }
  transform->UnRegister(); // the factory adds a reference
  return transform;
}

/** ITK's setters do not all check the length of what they are given. */
TransformBase::Pointer
Build(const std::string & path, TransformRecord record)
{
  const auto transform = Instantiate(path, record.className);
  auto       parameters = std::move(record.parameters).value_or(std::vector<double>());
  auto       fixed = record.fixedParameters.value_or(std::vector<double>());
  RequireFinite(path, parameters.data(), parameters.size());
  RequireFinite(path, fixed.data(), fixed.size());
  const auto requireCount = [&](const char * list, std::size_t given, double needed) {
    if (static_cast<double>(given) != needed)
    {
      throw Unusable(
        path, Concatenate(record.className, " needs ", needed, " ", list, ", not ", given, "; is the file truncated?"));
    }
  };

  const unsigned int dimension = transform->GetInputSpaceDimension();
  auto *             thinPlate = dynamic_cast<ThinPlateSpline *>(transform.GetPointer());
  if (thinPlate != nullptr)
  {
    // The landmarks before and after: at least one pair.
    const double count = 3 * std::max(std::ceil(static_cast<double>(parameters.size()) / 3), 1.0);
    requireCount("Parameters", parameters.size(), count);
    requireCount("FixedParameters", fixed.size(), count);
  }
  else if (Contains(record.className, "BSpline") || Contains(record.className, "Field"))
  {
    // A grid of vectors: its size, origin, spacing and direction, which old B-spline files lack.
    const unsigned int axes = dimension + (Contains(record.className, "TimeVarying") ? 1 : 0);
    if (fixed.size() != 3 * axes || !Contains(record.className, "BSplineDeformable"))
    {
      requireCount("FixedParameters", fixed.size(), axes * (3 + axes));
    }
    double count = dimension;
    for (unsigned int axis = 0; axis < axes; ++axis)
    {
      count *= fixed[axis];
    }
    requireCount("Parameters", parameters.size(), count);
  }
  else
  {
    if (Contains(record.className, "Euler3D") && fixed.size() == 3)
    {
      fixed.push_back(0); // older files lack the order of the angles
    }
    requireCount("Parameters", parameters.size(), static_cast<double>(transform->GetNumberOfParameters()));
    requireCount("FixedParameters", fixed.size(), static_cast<double>(transform->GetFixedParameters().size()));
  }

  TransformBase::ParametersType view;
  view.SetData(fixed.data(), fixed.size());
  transform->SetFixedParameters(view);
  view.SetData(parameters.data(), parameters.size());
  transform->SetParametersByValue(view);
  if (thinPlate != nullptr)
  {
    thinPlate->ComputeWMatrix();
  }
  return transform;
}

template <unsigned int VDimension = 2>
detail::Mapping
MappingOf(const std::string & path, const TransformBase & transform)
{
  if (const auto * typed = dynamic_cast<const itk::Transform<double, VDimension, VDimension> *>(&transform))
  {
    return itk::detail::MappingOf(*typed);
  }
  if constexpr (VDimension < detail::MaximumDimension)
  {
    return MappingOf<VDimension + 1>(path, transform);
  }
  else
  {
    throw Unusable(path, transform.GetTransformTypeAsString() + " does not map 2, 3 or 4 dimensions to as many");
  }
}

/** The transforms that a file lists. A composite is listed before its parts. */
Chain
ReadList(const std::string & path, bool hdf5)
{
  Chain      chain;
  bool       composite = false;
  const auto read = hdf5 ? GetLibraryFormats().readHdf5Transforms : ReadTransformRecords;
  CallReader(path, [&] {
    for (auto & record : read(path))
    {
      if (record.className.rfind("CompositeTransform", 0) == 0)
      {
        composite = true;
        continue;
      }
      // Slicer stores the inverse of a warp as the warp, under a longer name.
      const std::string prefix = "Inverse";
      const bool        inverse = record.className.rfind(prefix, 0) == 0;
      record.className.erase(0, inverse ? prefix.size() : 0);
      const auto transform = Build(path, std::move(record));
      chain.push_back({ MappingOf(path, *transform),
                        transform->GetInputSpaceDimension(),
                        sizeof(double) * static_cast<double>(transform->GetNumberOfParameters()),
                        inverse });
    }
  });
  if (chain.empty())
  {
    throw Unusable(path, "it holds no ITK transform; check that it is the right file, and whole");
  }
  if (!composite && chain.size() > 1)
  {
    throw Unusable(path, "it lists several transforms but no CompositeTransform; save them as a composite");
  }
  return chain;
}

Link
ReadField(const std::string & path, ImageReader & reader)
{
  const ImageHeader & header = reader.GetHeader();
  const auto          pixels = std::make_shared<Pixels>(reader.Read(header.grid.box));
  const auto          field = pixels->GetBuffer().ReadOnly();
  detail::VisitScalarType(field.type, [&](auto zero) {
    RequireFinite(path, static_cast<const decltype(zero) *>(field.data), field.box.Count() * field.channels);
  });
  return { detail::Mapping(detail::DisplacementFieldMap(field, header.grid, pixels)),
           header.dimension,
           header.BytesOf(field.box) };
}

Chain
ReadChain(const std::string & path, const Feedback & feedback)
{
  RequireReadable(path);
  std::string start(64, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  const std::string extension = ExtensionOf(path);
  if (start.rfind("\x89HDF", 0) == 0 && extension != ".mnc")
  {
    return ReadList(path, true);
  }
  if (extension == ".h5" || extension == ".hdf5")
  {
    throw DamagedFile(path, "it has no HDF5 header");
  }
  if (extension == ".tfm" || extension == ".txt" || extension == ".mat" || Contains(start, "Insight Transform"))
  {
    return ReadList(path, false);
  }

  const auto          reader = OpenImage(path, feedback);
  const ImageHeader & header = reader->GetHeader();
  if (header.channels != header.dimension || header.kind == PixelKind::ComplexNumber || header.dimension % 4 < 2)
  {
    throw Unusable(path,
                   "an image of " + header.Describe() +
                     " is no displacement field, which in ITK has one vector component for each of its 2 or 3 axes");
  }
  return { ReadField(path, *reader) };
}
} // namespace

TransformFile
TransformFile::FromArgument(const std::string & argument)
{
  if (argument.size() < 2 || argument.front() != '[' || argument.back() != ']')
  {
    return { argument };
  }
  const std::string inside = argument.substr(1, argument.size() - 2);
  const auto        comma = inside.rfind(',');
  const std::string flag = comma == std::string::npos ? "" : Trim(inside.substr(comma + 1));
  if (flag != "0" && flag != "1")
  {
    return { Trim(inside) };
  }
  return { Trim(inside.substr(0, comma)), flag == "1" };
}

LoadedTransform
ReadTransform(const TransformFile & file, const Feedback & feedback)
{
  const Chain     chain = ReadChain(file.path, feedback);
  LoadedTransform loaded;
  loaded.dimension = chain.front().dimension;
  for (auto [step, dimension, bytes, inverse] : chain)
  {
    if (dimension != loaded.dimension)
    {
      throw Unusable(file.path, "its parts differ in dimension");
    }
    if (!step.GetFirst().IsFinite() || !step.GetFirst().IsInvertible())
    {
      throw Unusable(file.path, "its matrix is singular, and would collapse the image; run the registration again");
    }
    if (inverse != file.inverse)
    {
      if (!step.IsAffine() && loaded.dimension > 3)
      {
        throw Unusable(file.path, "a 4-D warp cannot be inverted; give the registration's inverse warp instead");
      }
      step = InverseOf(step, [lacked = loaded.lackedInverse] { *lacked = true; });
    }
    loaded.mapping = file.inverse ? loaded.mapping.Then(step) : step.Then(loaded.mapping);
    loaded.bytes += bytes;
  }
  return loaded;
}
} // namespace ginterp::io
