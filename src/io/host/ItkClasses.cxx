#include "io/LibraryCall.h"
#include "io/host/FileHost.h"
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
} // namespace

detail::TransformInfo
InstantiateWithItk(const std::string & path, TransformRecord record)
{
  TransformBase::Pointer transform;
  CallReader(path, [&] { transform = Build(path, std::move(record)); });
  return { MappingOf(path, *transform), transform->GetInputSpaceDimension() };
}
} // namespace ginterp::io
