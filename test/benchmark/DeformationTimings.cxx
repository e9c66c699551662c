#include "benchmark/Resamplers.h"

#include "itkBSplineTransform.h"
#include "itkCompositeTransform.h"
#include "itkDisplacementFieldTransform.h"

#include <cmath>
#include <random>

namespace ginterp::bench
{
namespace
{
/** A smooth field on the brain's grid, of up to 3 mm along each axis. */
Transform3::Pointer
Field()
{
  using FieldTransform = itk::DisplacementFieldTransform<double, 3>;
  static const FieldTransform::Pointer transform = [] {
    const auto field = FieldTransform::DisplacementFieldType::New();
    field->CopyInformation(Brain());
    field->SetRegions(Brain()->GetBufferedRegion());
    field->Allocate();
    const auto wave = [](itk::IndexValueType k) { return 1.5 * std::sin(static_cast<double>(k) / 9); };
    for (itk::ImageRegionIterator<FieldTransform::DisplacementFieldType> it(field, field->GetBufferedRegion());
         !it.IsAtEnd();
         ++it)
    {
      const auto   index = it.GetIndex();
      const double waves[]{ wave(index[0]), wave(index[1]), wave(index[2]) };
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        it.Value()[axis] = waves[axis] + waves[(axis + 1) % 3];
      }
    }
    auto made = FieldTransform::New();
    made->SetDisplacementField(field);
    return made;
  }();
  return transform.GetPointer();
}

/** `first` acts on the output's points, and `second` on the result. */
Transform3::Pointer
Chain(Transform3 * first, Transform3 * second)
{
  const auto chain = itk::CompositeTransform<double, 3>::New();
  chain->AddTransform(second);
  chain->AddTransform(first);
  return chain.GetPointer();
}

/** A cubic B-spline over the brain, with 10 x 10 x 10 cells and random coefficients of up to 5 mm. */
Transform3::Pointer
Spline()
{
  const auto             spline = itk::BSplineTransform<double, 3, 3>::New();
  itk::Vector<double, 3> extent;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    extent[axis] = Brain()->GetSpacing()[axis] * static_cast<double>(Brain()->GetBufferedRegion().GetSize(axis));
  }
  spline->SetTransformDomainOrigin(
    Brain()->TransformContinuousIndexToPhysicalPoint<double>(itk::ContinuousIndex<double, 3>(itk::Index<3>{})) -
    Brain()->GetDirection() * Brain()->GetSpacing() / 2);
  spline->SetTransformDomainDirection(Brain()->GetDirection());
  spline->SetTransformDomainPhysicalDimensions(extent);
  spline->SetTransformDomainMeshSize({ 10, 10, 10 });

  itk::OptimizerParameters<double> parameters(spline->GetNumberOfParameters());
  std::mt19937                     random(1);
  std::generate(parameters.begin(), parameters.end(), [&] { return std::uniform_real_distribution<>(-5, 5)(random); });
  spline->SetParametersByValue(parameters);
  return spline.GetPointer();
}

[[maybe_unused]] const bool DeformationRegistered = [] {
  const std::pair<std::string, Transform3::Pointer (*)()> transforms[]{
    { "field/", Field },
    { "field-then-affine/", [] { return Chain(Field(), Rotation(*Brain())); } }, // ANTs's forward direction
    { "affine-then-field/", [] { return Chain(Rotation(*Brain()), Field()); } }, // and its inverse
    { "spline/", Spline }
  };
  for (const auto & [name, make] : transforms)
  {
    AddTiming(name + "omoms3", [transform = make] { return Resampling("omoms3", Brain(), transform()); });
    AddSlowTiming(name + "itk-bspline3",
                  [transform = make] { return Resampling("itk-bspline3", Brain(), transform()); });
    AddRatio(name + "omoms3", name + "itk-bspline3", 15);
  }
  AddPythonTiming("spline/transformix", "GINTERP_PYPI_PYTHON", "peers.py", true);
  AddRatio("spline/omoms3", "spline/transformix", 15);
  return true;
}();
} // namespace
} // namespace ginterp::bench
