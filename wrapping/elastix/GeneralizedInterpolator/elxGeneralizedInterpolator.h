#ifndef elxGeneralizedInterpolator_h
#define elxGeneralizedInterpolator_h

#include "elxIncludes.h" // first, as elastix asks

#include "ginterp/KernelFile.h"
#include "itkGeneralizedBSplineInterpolateImageFunction.h"

namespace elastix
{
/** (Interpolator "GeneralizedInterpolator"): the moving image's values and exact gradients during a registration.
 *
 * (InterpolatorKernel "lowbias4") names a kernel or a kernel file, for all resolutions or for each. The default is the
 * kernel whose exact gradient noise does not bias. */
template <typename TElastix>
class GeneralizedInterpolator
  : public itk::GeneralizedBSplineInterpolateImageFunction<typename InterpolatorBase<TElastix>::InputImageType, double>
  , public InterpolatorBase<TElastix>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedInterpolator);

  using Self = GeneralizedInterpolator;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;
  using ElastixBase = InterpolatorBase<TElastix>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedInterpolator, GeneralizedBSplineInterpolateImageFunction);
  elxClassNameMacro("GeneralizedInterpolator");

  void
  BeforeEachResolution() override
  {
    const unsigned int level = this->GetRegistration()->GetAsITKBaseType()->GetCurrentLevel();
    std::string        name = "lowbias4";
    this->GetConfiguration()->ReadParameter(name, "InterpolatorKernel", this->GetComponentLabel(), level, 0, false);
    const auto kernel =
      itk::detail::WithItkExceptions(this->GetNameOfClass(), [&] { return ginterp::KernelFromNameOrFile(name); });
    this->GetModifiableInterpolator()->SetKernel(kernel);
    this->GetInterpolator()->CheckSmoothness();
  }

  /** elastix sets a null image to free the coefficients. */
  void
  SetInputImage(const typename ElastixBase::InputImageType * image) override
  {
    Self::GeneralizedBSplineInterpolateImageFunction::SetInputImage(image);
    if (image == nullptr)
    {
      this->GetModifiableInterpolator()->ReleaseCoefficients();
    }
  }

protected:
  GeneralizedInterpolator() = default;
  ~GeneralizedInterpolator() override = default;

#ifdef elxOverrideGetSelfMacro // which elastix 5.0 lacks
private:
  elxOverrideGetSelfMacro;
#endif
};
} // namespace elastix

#endif
