#ifndef itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4_h
#define itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4_h

#include "ginterp/detail/itk/MetricDriver.h"

#include "itkANTSNeighborhoodCorrelationImageToImageMetricv4.h"

namespace itk
{
/** \class GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4
 * \brief A drop-in for ANTSNeighborhoodCorrelationImageToImageMetricv4 that works in batches, on the vector path.
 *
 * By default it interpolates both images with omoms3 and keeps ITK's smoothed gradient. Given ITK's linear
 * interpolator, it computes what its base class does. A set-up that the engine does not know runs the base class's
 * code. As in the base class, the derivative takes only each window's centre into account, so no gradient makes it
 * exact.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TFixedImage,
          typename TMovingImage,
          typename TVirtualImage = TFixedImage,
          typename TInternalComputationValueType = double,
          typename TMetricTraits =
            DefaultImageToImageMetricTraitsv4<TFixedImage, TMovingImage, TVirtualImage, TInternalComputationValueType>>
class ITK_TEMPLATE_EXPORT GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4
  : public ANTSNeighborhoodCorrelationImageToImageMetricv4<TFixedImage,
                                                           TMovingImage,
                                                           TVirtualImage,
                                                           TInternalComputationValueType,
                                                           TMetricTraits>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4);

  using Self = GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4;
  using Superclass = ANTSNeighborhoodCorrelationImageToImageMetricv4<TFixedImage,
                                                                     TMovingImage,
                                                                     TVirtualImage,
                                                                     TInternalComputationValueType,
                                                                     TMetricTraits>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4,
                          ANTSNeighborhoodCorrelationImageToImageMetricv4);
  itkGeneralizedMetricMacro(/* clamps */ true, /* smoothing */ 1);

protected:
  GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4() = default;
  ~GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4() override = default;

private:
  ginterp::detail::MetricResult
  ComputeInBatches(const ginterp::detail::Comparison & job,
                   ginterp::detail::MetricCache &      cache,
                   const ginterp::detail::Executor &   executor) const
  {
    ginterp::detail::Index radius{};
    const auto             size = this->GetRadius();
    std::copy_n(size.begin(), std::min<std::size_t>(size.size(), radius.size()), radius.begin());
    return NeighbourhoodCorrelation(job, radius, cache, executor);
  }
};
} // namespace itk

#endif
