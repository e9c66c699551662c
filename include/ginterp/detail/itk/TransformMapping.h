#ifndef ginterp_detail_itk_TransformMapping_h
#define ginterp_detail_itk_TransformMapping_h

#include "ginterp/detail/geometry/Deformation.h"
#include "ginterp/detail/itk/ImageViews.h"
#include "ginterp/detail/itk/Macros.h"

#include "itkBSplineTransform.h"
#include "itkCompositeTransform.h"
#include "itkDisplacementFieldTransform.h"
#include "itkVectorLinearInterpolateImageFunction.h"

#include <string_view>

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

/** Calls `move`, which takes an ITK point or continuous index of type TFrom and returns another, once for each point.
 */
template <typename TFrom, typename TMove>
ginterp::detail::Mapping
PointByPoint(TMove move)
{
  return ginterp::detail::Mapping([move](ginterp::detail::PointBatch & points) {
    for (int i = 0; i < points.count; ++i)
    {
      TFrom point;
      for (unsigned int axis = 0; axis < TFrom::Dimension; ++axis)
      {
        point[axis] = static_cast<typename TFrom::ValueType>(points.coordinate[axis][i]);
      }
      const auto moved = move(point);
      for (unsigned int axis = 0; axis < std::max(point.Size(), moved.Size()); ++axis)
      {
        points.coordinate[axis][i] = axis < moved.Size() ? moved[axis] : 0;
      }
    }
  });
}

/** The transform as a plain displacement field, or null. ITK's subclasses that smooth their updates count, because they
 * move points as their base does. They are told by their names, which spares their headers. */
template <typename TReal, unsigned int VDimension>
const DisplacementFieldTransform<TReal, VDimension> *
AsDisplacementField(const Transform<TReal, VDimension, VDimension> & transform)
{
  using Plain = DisplacementFieldTransform<TReal, VDimension>;
  const std::string_view name = transform.GetNameOfClass();
  const bool             smooths = (name == "GaussianSmoothingOnUpdateDisplacementFieldTransform" ||
                        name == "BSplineSmoothingOnUpdateDisplacementFieldTransform") &&
                       std::string_view(typeid(transform).name()).find(name) != std::string_view::npos;
  return smooths ? dynamic_cast<const Plain *>(&transform) : AsExactly<Plain>(transform);
}

/** The engine's own form of a linearly interpolated field, or of a B-spline transform up to VDegree; else empty. */
template <int VDegree = 3, typename TReal, unsigned int VDimension>
ginterp::detail::PointMap
DeformationOf(const Transform<TReal, VDimension, VDimension> & transform, ginterp::detail::Rules rules)
{
  if constexpr (VDegree > 0)
  {
    const auto * spline = AsExactly<BSplineTransform<TReal, VDimension, VDegree>>(transform);
    if (spline == nullptr || spline->GetCoefficientImages()[0]->GetBufferPointer() == nullptr)
    {
      return DeformationOf<VDegree - 1>(transform, rules);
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
    using Field = typename DisplacementFieldTransform<TReal, VDimension>::DisplacementFieldType;
    const auto * warp = AsDisplacementField(transform);
    if (warp == nullptr || warp->GetDisplacementField() == nullptr || warp->GetInterpolator() == nullptr ||
        !AsExactly<VectorLinearInterpolateImageFunction<Field, TReal>>(*warp->GetInterpolator()))
    {
      return {};
    }
    const auto & field = *warp->GetDisplacementField();
    return ginterp::detail::DisplacementFieldMap(
      BufferOf(field), GridOf(field), std::make_shared<LightObject::ConstPointer>(&field), rules);
  }
}

/** The engine's form of a transform, which it keeps alive. It is stale once the transform changes. */
template <typename TReal, unsigned int VFrom, unsigned int VTo>
ginterp::detail::Mapping
MappingOf(const Transform<TReal, VFrom, VTo> & transform, ginterp::detail::Rules rules = ginterp::detail::Rules::Own)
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
        chain = chain.Then(MappingOf(*composite->GetNthTransformConstPointer(n), rules));
      }
      return chain;
    }
  }
  if (transform.GetTransformCategory() == TransformBaseTemplateEnums::TransformCategory::Linear)
  {
    return Mapping(AffineOf(transform));
  }
  if constexpr (VFrom == VTo && (VFrom == 2 || VFrom == 3))
  {
    if (ginterp::detail::PointMap deformation = DeformationOf(transform, rules))
    {
      return Mapping(std::move(deformation));
    }
  }
  return PointByPoint<Point<TReal, VFrom>>([owner = SmartPointer<const Transform<TReal, VFrom, VTo>>(&transform)](
                                             const auto & point) { return owner->TransformPoint(point); });
}

/** `transform`, between the spaces that InfoOf gives the two images. For special coordinates that is the indices'. */
template <typename TOutputImage, typename TInputImage>
ginterp::detail::Mapping
BetweenGrids([[maybe_unused]] const TOutputImage & output,
             ginterp::detail::Mapping              transform,
             [[maybe_unused]] const TInputImage &  input)
{
  if constexpr (HasSpecialCoordinates<TOutputImage>)
  {
    transform = PointByPoint<ContinuousIndex<double, TOutputImage::ImageDimension>>([&output](const auto & index) {
                  Point<double, TOutputImage::ImageDimension> point;
                  output.TransformContinuousIndexToPhysicalPoint(index, point);
                  return point;
                }).Then(transform);
  }
  if constexpr (HasSpecialCoordinates<TInputImage>)
  {
    transform = transform.Then(PointByPoint<Point<double, TInputImage::ImageDimension>>(
      [&input](const auto & point) { return ContinuousIndexOf<double>(input, point); }));
  }
  return transform;
}
} // namespace itk::detail

#endif
