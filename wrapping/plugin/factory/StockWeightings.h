#ifndef ginterp_plugin_StockWeightings_h
#define ginterp_plugin_StockWeightings_h

#include "Overrides.h"
#include "ginterp/detail/sample/ItkWeighting.h"

#include "itkLabelImageGaussianInterpolateImageFunction.h"

namespace itk::detail::plugin
{
/** For ITK's windowed sinc, and for the remote module's LabelImageGenericInterpolateImageFunction with linear weights.
 * They are told by their type's name: the first has too many instances to list, and the second may not be installed. */
std::optional<ginterp::detail::ItkWeighting>
WeightingOfType(const std::type_info & interpolator);

/** What an interpolator of scalars computes, if it is one of those, or Gaussian. */
template <typename TImage, typename TCoordinate>
std::optional<ginterp::detail::ItkWeighting>
WeightingOf(const InterpolateImageFunction<TImage, TCoordinate> & interpolator, const TImage & image)
{
  using Gaussian = GaussianInterpolateImageFunction<TImage, TCoordinate>;
  const Gaussian * ofLabels = AsExactly<LabelImageGaussianInterpolateImageFunction<TImage, TCoordinate>>(interpolator);
  const Gaussian * gaussian = ofLabels != nullptr ? ofLabels : AsExactly<Gaussian>(interpolator);
  if (gaussian == nullptr)
  {
    return WeightingOfType(typeid(interpolator));
  }

  // Unless the indices start at 0, ITK moves its Gaussian away from the point.
  if (image.GetLargestPossibleRegion().GetIndex() != typename TImage::IndexType{})
  {
    return std::nullopt;
  }
  ginterp::detail::ItkWeighting weighting;
  weighting.kind = ginterp::detail::ItkWeighting::Kind::Gaussian;
  weighting.votes = ofLabels != nullptr;
  weighting.alpha = gaussian->GetAlpha();
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    weighting.sigma[axis] = gaussian->GetSigma()[axis] / image.GetSpacing()[axis];
  }
  return weighting;
}
} // namespace itk::detail::plugin

#endif
