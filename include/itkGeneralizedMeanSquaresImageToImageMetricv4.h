#ifndef itkGeneralizedMeanSquaresImageToImageMetricv4_h
#define itkGeneralizedMeanSquaresImageToImageMetricv4_h

#include "ginterp/detail/itk/MetricDriver.h"

#include "itkMeanSquaresImageToImageMetricv4.h"

namespace itk
{
/** \class GeneralizedMeanSquaresImageToImageMetricv4
 * \brief A drop-in for MeanSquaresImageToImageMetricv4 that works in batches, on the vector path.
 *
 * By default it interpolates both images with omoms3 and keeps ITK's smoothed gradient. Given ITK's linear
 * interpolator, it computes what its base class does. A set-up that the engine does not know runs the base class's
 * code.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TFixedImage,
          typename TMovingImage,
          typename TVirtualImage = TFixedImage,
          typename TInternalComputationValueType = double,
          typename TMetricTraits =
            DefaultImageToImageMetricTraitsv4<TFixedImage, TMovingImage, TVirtualImage, TInternalComputationValueType>>
class ITK_TEMPLATE_EXPORT GeneralizedMeanSquaresImageToImageMetricv4
  : public MeanSquaresImageToImageMetricv4<TFixedImage,
                                           TMovingImage,
                                           TVirtualImage,
                                           TInternalComputationValueType,
                                           TMetricTraits>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedMeanSquaresImageToImageMetricv4);

  using Self = GeneralizedMeanSquaresImageToImageMetricv4;
  using Superclass = MeanSquaresImageToImageMetricv4<TFixedImage,
                                                     TMovingImage,
                                                     TVirtualImage,
                                                     TInternalComputationValueType,
                                                     TMetricTraits>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedMeanSquaresImageToImageMetricv4, MeanSquaresImageToImageMetricv4);
  itkGeneralizedExactGradientMacro();
  itkGeneralizedMetricMacro(/* clamps */ false, /* smoothing */ 1);

protected:
  GeneralizedMeanSquaresImageToImageMetricv4() = default;
  ~GeneralizedMeanSquaresImageToImageMetricv4() override = default;

private:
  ginterp::detail::MetricResult
  ComputeInBatches(const ginterp::detail::Comparison & job,
                   ginterp::detail::MetricCache &      cache,
                   const ginterp::detail::Executor &   executor) const
  {
    return MeanSquares(job, cache, executor);
  }
};
} // namespace itk

#endif
