#ifndef itkGeneralizedTransformMapping_h
#define itkGeneralizedTransformMapping_h

#include "ginterp/Error.h"
#include "ginterp/detail/Deformation.h"
#include "itkGeneralizedImageViews.h"

#include "itkBSplineTransform.h"
#include "itkCompositeTransform.h"
#include "itkDisplacementFieldTransform.h"

#include <string_view>
#include <typeinfo>

namespace itk::detail
{
/** The matrix and offset of a transform whose category is Linear. */
template <typename TReal, unsigned int VFrom, unsigned int VTo>
ginterp::detail::Affine
AffineOf(const Transform<TReal, VFrom, VTo> & transform)
{
  ginterp::detail::Affine affine;
  // Far probes keep a large offset from swamping the digits of the matrix.
  constexpr double reach = 1024;

  Point<TReal, VFrom> probe;
  probe.Fill(0);
  const auto origin = transform.TransformPoint(probe);
  for (unsigned int column = 0; column < VFrom; ++column)
  {
    probe.Fill(0);
    probe[column] = reach;
    const auto moved = transform.TransformPoint(probe);
    for (unsigned int row = 0; row < ginterp::detail::MaximumDimension; ++row)
    {
      affine.matrix[row][column] = row < VTo ? (double{ moved[row] } - origin[row]) / reach : 0;
    }
  }
  std::copy_n(origin.Begin(), VTo, affine.offset.begin());
  return affine;
}

/** Calls the transform once for each point. */
template <typename TReal, unsigned int VFrom, unsigned int VTo>
ginterp::detail::PointMap
PointMapOf(const Transform<TReal, VFrom, VTo> & transform)
{
  return [owner = SmartPointer<const Transform<TReal, VFrom, VTo>>(&transform)](ginterp::detail::PointBatch & points) {
    for (int i = 0; i < points.count; ++i)
    {
      Point<TReal, VFrom> point;
      for (unsigned int axis = 0; axis < VFrom; ++axis)
      {
        point[axis] = static_cast<TReal>(points.coordinate[axis][i]);
      }
      const auto moved = owner->TransformPoint(point);
      for (unsigned int axis = 0; axis < std::max(VFrom, VTo); ++axis)
      {
        points.coordinate[axis][i] = axis < VTo ? moved[axis] : 0;
      }
    }
  };
}

/** The transform as a TExact, or null. A subclass does not count, since it may move points in another way. */
template <typename TExact, typename TTransform>
const TExact *
AsExactly(const TTransform & transform)
{
  return typeid(transform) == typeid(TExact) ? static_cast<const TExact *>(&transform) : nullptr;
}

/** The engine's own form of a linearly interpolated field, or of a B-spline transform up to VDegree; else empty. */
template <int VDegree = 3, typename TReal, unsigned int VDimension>
ginterp::detail::PointMap
DeformationOf(const Transform<TReal, VDimension, VDimension> & transform)
{
  if constexpr (VDegree > 0)
  {
    const auto * spline = AsExactly<BSplineTransform<TReal, VDimension, VDegree>>(transform);
    if (spline == nullptr || spline->GetCoefficientImages()[0]->GetBufferPointer() == nullptr)
    {
      return DeformationOf<VDegree - 1>(transform);
    }
    const auto                                images = spline->GetCoefficientImages();
    std::vector<ginterp::detail::InputBuffer> coefficients;
    for (const auto & image : images)
    {
      coefficients.push_back(BufferOf(*image).ReadOnly());
    }
    return ginterp::detail::BSplineDeformationMap(coefficients, GridOf(*images[0]), VDegree);
  }
  else
  {
    const auto * warp = AsExactly<DisplacementFieldTransform<TReal, VDimension>>(transform);
    if (warp == nullptr || warp->GetDisplacementField() == nullptr || warp->GetInterpolator() == nullptr ||
        warp->GetInterpolator()->GetNameOfClass() != std::string_view("VectorLinearInterpolateImageFunction"))
    {
      return {};
    }
    const auto & field = *warp->GetDisplacementField();
    return ginterp::detail::DisplacementFieldMap(
      BufferOf(field), GridOf(field), std::make_shared<LightObject::ConstPointer>(&field));
  }
}

/** The engine's form of a transform, which it keeps alive. It is stale once the transform changes. */
template <typename TReal, unsigned int VFrom, unsigned int VTo>
ginterp::detail::Mapping
MappingOf(const Transform<TReal, VFrom, VTo> & transform)
{
  using ginterp::detail::Mapping;
  if constexpr (VFrom == VTo)
  {
    if (const auto * composite = dynamic_cast<const CompositeTransform<TReal, VFrom> *>(&transform))
    {
      // The transform added last acts first.
      Mapping chain;
      for (auto n = composite->GetNumberOfTransforms(); n-- > 0;)
      {
        chain = chain.Then(MappingOf(*composite->GetNthTransformConstPointer(n)));
      }
      return chain;
    }
  }
  if (transform.GetTransformCategory() == TransformBaseTemplateEnums::TransformCategory::Linear)
  {
    const ginterp::detail::Affine affine = AffineOf(transform);
    if (VFrom == VTo && affine.IsFinite() && !affine.IsInvertible())
    {
      throw ginterp::Error("The transform is singular: it flattens the image. Check its matrix.");
    }
    return Mapping(affine);
  }
  if constexpr (VFrom == VTo && (VFrom == 2 || VFrom == 3))
  {
    if (ginterp::detail::PointMap deformation = DeformationOf(transform))
    {
      return Mapping(std::move(deformation));
    }
  }
  return Mapping(PointMapOf(transform));
}
} // namespace itk::detail

#endif
