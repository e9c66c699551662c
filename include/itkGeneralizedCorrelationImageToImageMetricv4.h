#ifndef itkGeneralizedCorrelationImageToImageMetricv4_h
#define itkGeneralizedCorrelationImageToImageMetricv4_h

#include "ginterp/detail/itk/MetricDriver.h"

#include "itkCorrelationImageToImageMetricv4.h"

namespace itk
{
/** \class GeneralizedCorrelationImageToImageMetricv4
 * \brief A drop-in for CorrelationImageToImageMetricv4 that works in batches, on the vector path.
 *
 * By default it interpolates both images with omoms3 and smooths the gradient half as widely as ITK. Given ITK's linear
 * interpolator, it computes what its base class does. A set-up that the engine does not know runs the base class's
 * code. Unlike its base class, it also gives the derivative by a displacement field.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TFixedImage,
          typename TMovingImage,
          typename TVirtualImage = TFixedImage,
          typename TInternalComputationValueType = double,
          typename TMetricTraits =
            DefaultImageToImageMetricTraitsv4<TFixedImage, TMovingImage, TVirtualImage, TInternalComputationValueType>>
class ITK_TEMPLATE_EXPORT GeneralizedCorrelationImageToImageMetricv4
  : public CorrelationImageToImageMetricv4<TFixedImage,
                                           TMovingImage,
                                           TVirtualImage,
                                           TInternalComputationValueType,
                                           TMetricTraits>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedCorrelationImageToImageMetricv4);

  using Self = GeneralizedCorrelationImageToImageMetricv4;
  using Superclass = CorrelationImageToImageMetricv4<TFixedImage,
                                                     TMovingImage,
                                                     TVirtualImage,
                                                     TInternalComputationValueType,
                                                     TMetricTraits>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedCorrelationImageToImageMetricv4, CorrelationImageToImageMetricv4);
  itkGeneralizedExactGradientMacro();
  itkGeneralizedMetricMacro(/* clamps */ false, /* smoothing */ 0.5);

protected:
  GeneralizedCorrelationImageToImageMetricv4() = default;
  ~GeneralizedCorrelationImageToImageMetricv4() override = default;

private:
  ginterp::detail::MetricResult
  ComputeInBatches(const ginterp::detail::Comparison & job,
                   ginterp::detail::MetricCache &      cache,
                   const ginterp::detail::Executor &   executor) const
  {
    return Correlation(job, cache, executor);
  }
};
} // namespace itk

#endif
