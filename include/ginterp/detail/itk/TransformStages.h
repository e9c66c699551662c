#ifndef ginterp_detail_itk_TransformStages_h
#define ginterp_detail_itk_TransformStages_h

#include "ginterp/detail/metrics/Comparison.h"
#include "ginterp/detail/itk/TransformMapping.h"

namespace itk::detail
{
/** The Jacobians of TransformStage, or nothing if the transform's is not linear in the position after all. */
template <typename TReal, unsigned int VDimension>
std::vector<std::vector<double>>
LinearJacobiansOf(const Transform<TReal, VDimension, VDimension> & transform, const ginterp::detail::Vector & centre)
{
  // As in AffineOf, far probes keep the digits of the slopes.
  constexpr double reach = 1024;
  const auto       jacobianAt = [&](const ginterp::detail::Vector & step) {
    Point<TReal, VDimension> point;
    std::transform(centre.begin(), centre.begin() + VDimension, step.begin(), point.begin(), [](double c, double s) {
      return static_cast<TReal>(c + reach * s);
    });
    typename Transform<TReal, VDimension, VDimension>::JacobianType jacobian(VDimension,
                                                                             transform.GetNumberOfLocalParameters());
    transform.ComputeJacobianWithRespectToParameters(point, jacobian);
    return std::vector<double>(jacobian.begin(), jacobian.end());
  };
  std::vector<std::vector<double>> jacobians{ jacobianAt({}) };
  std::vector<double>              opposite = jacobianAt({ -1, -1, -1, -1 });
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    std::vector<double> slopes = jacobianAt(ginterp::detail::IdentityMatrix[axis]);
    for (std::size_t n = 0; n < slopes.size(); ++n)
    {
      opposite[n] += slopes[n] - jacobians[0][n];
      slopes[n] = (slopes[n] - jacobians[0][n]) / reach;
    }
    jacobians.push_back(slopes);
  }
  const auto agree = [](double a, double b) { return std::abs(a - b) < 1e-4 * (reach + std::abs(a)); };
  return std::equal(opposite.begin(), opposite.end(), jacobians[0].begin(), agree) ? jacobians : decltype(jacobians){};
}

/** Makes `stage` that of a B-spline transform of up to this degree, if the transform is one. */
template <int VDegree = 3, typename TReal, unsigned int VDimension>
void
RecogniseBSpline(const Transform<TReal, VDimension, VDimension> & transform, ginterp::detail::TransformStage & stage)
{
  if (const auto * spline = AsExactly<BSplineTransform<TReal, VDimension, VDegree>>(transform))
  {
    stage.kind = ginterp::detail::TransformStage::Kind::BSpline;
    stage.lattice = GridOf(*spline->GetCoefficientImages()[0]);
    stage.degree = VDegree;
  }
  else if constexpr (VDegree > 1)
  {
    RecogniseBSpline<VDegree - 1>(transform, stage);
  }
}

/** Appends the links of a transform, in the order in which they act. Returns false if one of them is being optimised,
 * and the engine does not know how it depends on its parameters. */
template <typename TReal, unsigned int VDimension>
bool
AppendStages(const Transform<TReal, VDimension, VDimension> & transform,
             bool                                             optimised,
             ginterp::detail::Comparison &                    job)
{
  using Kind = ginterp::detail::TransformStage::Kind;
  if (const auto * composite = dynamic_cast<const CompositeTransform<TReal, VDimension> *>(&transform))
  {
    for (auto n = composite->GetNumberOfTransforms(); n-- > 0;)
    {
      if (!AppendStages(
            *composite->GetNthTransformConstPointer(n), optimised && composite->GetNthTransformToOptimize(n), job))
      {
        return false;
      }
    }
    return true;
  }
  ginterp::detail::TransformStage & stage = job.stages.emplace_back();
  stage.mapping = MappingOf(transform, ginterp::detail::Rules::ItkExactly);
  const auto * warp = dynamic_cast<const DisplacementFieldTransform<TReal, VDimension> *>(&transform);
  const auto * field = warp != nullptr ? warp->GetDisplacementField() : nullptr;
  stage.slopeAt = [&transform, field](const ginterp::detail::Vector & x) {
    Point<TReal, VDimension> point;
    std::copy_n(x.begin(), VDimension, point.begin());
    // A field leaves the points beyond it where they are. ITK 5.2 would read outside its buffer for their slope.
    if (Index<VDimension> index; field != nullptr && !field->TransformPhysicalPointToIndex(point, index))
    {
      return ginterp::detail::IdentityMatrix;
    }
    typename Transform<TReal, VDimension, VDimension>::JacobianPositionType jacobian;
    transform.ComputeJacobianWithRespectToPosition(point, jacobian);
    ginterp::detail::Matrix slope{};
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      std::copy_n(jacobian[row], VDimension, slope[row].begin());
    }
    return slope;
  };
  if (!optimised || transform.GetNumberOfLocalParameters() == 0)
  {
    return true;
  }
  if (stage.mapping.IsAffine())
  {
    stage.jacobians = LinearJacobiansOf(transform, job.domain.Centre());
    stage.kind = stage.jacobians.empty() ? Kind::Frozen : Kind::Linear;
  }
  else if (AsDisplacementField(transform) != nullptr &&
           transform.GetTransformCategory() == TransformBaseTemplateEnums::TransformCategory::DisplacementField)
  {
    stage.kind = Kind::Field;
  }
  else
  {
    RecogniseBSpline(transform, stage);
  }
  return stage.kind != Kind::Frozen;
}
} // namespace itk::detail

#endif
