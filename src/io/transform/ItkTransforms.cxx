#include "io/LibraryCall.h"
#include "io/transform/Parsed.h"

#include "ginterp/detail/itk/TransformMapping.h"
#include "itkThinPlateSplineKernelTransform.h"
#include "itkTransformFactoryBase.h"

namespace ginterp::io
{
namespace
{
using TransformBase = itk::TransformBaseTemplate<double>;
using ThinPlateSpline = itk::ThinPlateSplineKernelTransform<double, 3>;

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
    RefuseTransform(path,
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
      RefuseTransform(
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
    RefuseTransform(path, transform.GetTransformTypeAsString() + " does not map 2, 3 or 4 dimensions to as many");
  }
}

bool
RemovePrefix(std::string & text, const std::string & prefix)
{
  const bool found = text.rfind(prefix, 0) == 0;
  if (found)
  {
    text.erase(0, prefix.size());
  }
  return found;
}
} // namespace

ParsedTransform
FromItkRecords(const std::string & path, std::vector<TransformRecord> records, const Feedback & feedback)
{
  ParsedTransform   parsed;
  bool              isComposite = false;
  std::vector<bool> areInverse;
  for (TransformRecord & record : records)
  {
    if (RemovePrefix(record.className, "CompositeTransform"))
    {
      isComposite = true;
      continue;
    }
    // Slicer stores the inverse of a warp as the warp, under a longer name.
    areInverse.push_back(RemovePrefix(record.className, "Inverse"));
    TransformBase::Pointer transform;
    CallReader(path, [&] {
      transform = Build(path, { record.className, std::move(record.parameters), std::move(record.fixedParameters) });
    });
    if (!parsed.maps.empty() && transform->GetInputSpaceDimension() != parsed.dimension)
    {
      RefuseTransform(path, "its parts differ in dimension");
    }
    parsed.dimension = transform->GetInputSpaceDimension();
    parsed.bytes += sizeof(double) * static_cast<double>(transform->GetNumberOfParameters());
    RequireRegular(path, parsed.maps.emplace_back(MappingOf(path, *transform)).GetFirst());
  }
  auto & maps = parsed.maps;
  if (maps.empty())
  {
    RefuseTransform(path, "it holds no ITK transform; check that it is the right file, and whole");
  }
  // ITK 3's B-spline, which Slicer still writes, adds its displacement to the bulk transform that follows it.
  if (!isComposite && maps.size() == 2 && Contains(records[0].className, "BSplineDeformable") && maps[1].IsAffine())
  {
    maps = { SumOf(maps[0], maps[1]) };
  }
  if (feedback.followsItk && !isComposite && maps.size() > 1)
  {
    feedback.warning(
      Concatenate(Quote(path),
                  " lists ",
                  maps.size(),
                  " transforms. As in ANTs, they are chained; `ginterp resample` gives one to each frame."));
    isComposite = true;
  }
  for (std::size_t n = 0; n < maps.size(); ++n)
  {
    if (!isComposite && maps[n].IsAffine() != maps[0].IsAffine())
    {
      RefuseTransform(
        path, "it lists several transforms of different kinds but no CompositeTransform; save them as a composite");
    }
    if (areInverse[n])
    {
      maps[n] = maps[n].Inverse();
    }
  }
  if (isComposite)
  {
    // The last part of a composite acts first on a point.
    while (maps.size() > 1)
    {
      maps[maps.size() - 2] = maps.back().Then(maps[maps.size() - 2]);
      maps.pop_back();
    }
  }
  return parsed;
}
} // namespace ginterp::io
