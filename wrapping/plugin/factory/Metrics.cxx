#include "FastShiftEstimator.h"
#include "Overrides.h"
#include "itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"
#include "itkGeneralizedMeanSquaresImageToImageMetricv4.h"

namespace itk::detail::plugin
{
namespace
{
/** One of our metrics, with the name and the defaults of its base class. */
template <typename TOurs, bool VTakesFields = true>
class FastMetric final : public TOurs
{
public:
  using Stock = typename TOurs::Superclass;
  using Pointer = SmartPointer<FastMetric>;

  itkFactorylessNewMacro(FastMetric);

  const char *
  GetNameOfClass() const override
  {
    return Stock::GetNameOfClass(); // NOLINT(bugprone-parent-virtual-call)
  }

  void
  Initialize() override
  {
    using Linear = LinearInterpolateImageFunction<typename Stock::FixedImageType, typename Stock::ParametersValueType>;
    const auto isLinear = [](const auto * interpolator) { return interpolator && AsExactly<Linear>(*interpolator); };
    if (const auto & kernel = UpgradeKernel();
        kernel && isLinear(this->GetFixedInterpolator()) && isLinear(this->GetMovingInterpolator()))
    {
      this->SetKernel(*kernel);
      Log(typeid(Stock).name(), "linear interpolation became " + kernel->GetName());
    }
    TOurs::Initialize();
  }

  /** The engine needs no such image, so it is made only for a program that asks. */
  const typename Stock::MovingImageGradientImageType *
  GetMovingImageGradientImage() const override
  {
    if (this->m_Driver.NeedsGradientFilter())
    {
      Stock::ComputeMovingImageGradientFilterImage(); // NOLINT(bugprone-parent-virtual-call)
    }
    return TOurs::GetMovingImageGradientImage();
  }

  typename Stock::MovingImageGradientImageType *
  GetModifiableMovingImageGradientImage() override
  {
    return const_cast<typename Stock::MovingImageGradientImageType *>(
      std::as_const(*this).GetMovingImageGradientImage());
  }

#ifndef ITK_FUTURE_LEGACY_REMOVE
  typename Stock::MovingImageGradientImageType *
  GetMovingImageGradientImage() override
  {
    return this->GetModifiableMovingImageGradientImage();
  }
#endif

private:
  FastMetric()
  {
    this->m_Driver.BecomeDropIn([](const std::string & obstacle) { Decide(typeid(Stock), obstacle); }, VTakesFields);
  }
};

template <typename TPixel, typename TReal, unsigned int VDimension, typename T = Image<TPixel, VDimension>>
void
AddForImage(Overrides & overrides)
{
  Add<FastMetric<GeneralizedMeanSquaresImageToImageMetricv4<T, T, T, TReal>>,
      FastMetric<GeneralizedCorrelationImageToImageMetricv4<T, T, T, TReal>, /* takes fields */ false>,
      FastMetric<GeneralizedMattesMutualInformationImageToImageMetricv4<T, T, T, TReal>>,
      FastMetric<GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4<T, T, T, TReal>>>(overrides);
  if constexpr (std::is_same_v<TReal, double>)
  {
    // SimpleITK names the metric by its base class.
    Add<FastShiftEstimator<ImageToImageMetricv4<T, T>>>(overrides);
  }
}

template <typename TPixel, typename TReal>
void
AddForTypes(Overrides & overrides)
{
  AddForImage<TPixel, TReal, 2>(overrides);
  AddForImage<TPixel, TReal, 3>(overrides);
}
} // namespace

void
AddMetrics(Overrides & overrides)
{
  AddForTypes<float, float>(overrides);
  AddForTypes<float, double>(overrides);
  AddForTypes<double, double>(overrides);
}
} // namespace itk::detail::plugin
