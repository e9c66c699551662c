#ifndef itkGeneralizedMattesMutualInformationImageToImageMetricv4_h
#define itkGeneralizedMattesMutualInformationImageToImageMetricv4_h

#include "ginterp/detail/itk/MetricDriver.h"

#include "itkMattesMutualInformationImageToImageMetricv4.h"

namespace itk
{
/** \class GeneralizedMattesMutualInformationImageToImageMetricv4
 * \brief A drop-in for MattesMutualInformationImageToImageMetricv4 that works in batches, on the vector path.
 *
 * By default it interpolates both images with omoms3 and smooths the gradient half as widely as ITK. Given ITK's linear
 * interpolator, it computes what its base class does. A set-up that the engine does not know runs the base class's
 * code. A value that overshoots the histogram's range is held within it. GetJointPDFDerivatives returns null, because
 * the derivative needs no such table.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TFixedImage,
          typename TMovingImage,
          typename TVirtualImage = TFixedImage,
          typename TInternalComputationValueType = double,
          typename TMetricTraits =
            DefaultImageToImageMetricTraitsv4<TFixedImage, TMovingImage, TVirtualImage, TInternalComputationValueType>>
class ITK_TEMPLATE_EXPORT GeneralizedMattesMutualInformationImageToImageMetricv4
  : public MattesMutualInformationImageToImageMetricv4<TFixedImage,
                                                       TMovingImage,
                                                       TVirtualImage,
                                                       TInternalComputationValueType,
                                                       TMetricTraits>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedMattesMutualInformationImageToImageMetricv4);

  using Self = GeneralizedMattesMutualInformationImageToImageMetricv4;
  using Superclass = MattesMutualInformationImageToImageMetricv4<TFixedImage,
                                                                 TMovingImage,
                                                                 TVirtualImage,
                                                                 TInternalComputationValueType,
                                                                 TMetricTraits>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedMattesMutualInformationImageToImageMetricv4,
                          MattesMutualInformationImageToImageMetricv4);
  itkGeneralizedExactGradientMacro();
  itkGeneralizedMetricMacro(/* clamps */ true, /* smoothing */ 0.5);

protected:
  GeneralizedMattesMutualInformationImageToImageMetricv4() = default;
  ~GeneralizedMattesMutualInformationImageToImageMetricv4() override = default;

private:
  ginterp::detail::MetricResult
  ComputeInBatches(const ginterp::detail::Comparison & job,
                   ginterp::detail::MetricCache &      cache,
                   const ginterp::detail::Executor &   executor) const
  {
    ginterp::detail::JointHistogram histogram{ static_cast<std::int64_t>(this->m_NumberOfHistogramBins),
                                               { { this->m_FixedImageTrueMin, this->m_FixedImageTrueMax },
                                                 this->m_FixedImageBinSize,
                                                 this->m_FixedImageNormalizedMin },
                                               { { this->m_MovingImageTrueMin, this->m_MovingImageTrueMax },
                                                 this->m_MovingImageBinSize,
                                                 this->m_MovingImageNormalizedMin } };
    const auto                      result = MutualInformation(job, histogram, cache, executor);

    const auto joint = Superclass::JointPDFType::New();
    joint->SetRegions(Size<2>::Filled(this->m_NumberOfHistogramBins));
    joint->Allocate();
    std::copy(histogram.probabilities.begin(), histogram.probabilities.end(), joint->GetBufferPointer());
    const_cast<Self *>(this)->m_ThreaderJointPDF = { joint };
    return result;
  }
};
} // namespace itk

#endif
