#ifndef elxGeneralizedResampleInterpolator_h
#define elxGeneralizedResampleInterpolator_h

#include "elxIncludes.h" // first, as elastix asks

#include "ginterp/KernelFile.h"
#include "itkGeneralizedInterpolateImageFunction.h"

namespace elastix
{
/** (ResampleInterpolator "GeneralizedResampleInterpolator"): the interpolator of the result image, also in transformix.
 *
 * (FinalInterpolatorKernel "omoms3") names a kernel or a kernel file. The transform's parameter file keeps it. */
template <typename TElastix>
class GeneralizedResampleInterpolator
  : public itk::GeneralizedInterpolateImageFunction<typename ResampleInterpolatorBase<TElastix>::InputImageType, double>
  , public ResampleInterpolatorBase<TElastix>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedResampleInterpolator);

  using Self = GeneralizedResampleInterpolator;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;
  using ElastixBase = ResampleInterpolatorBase<TElastix>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedResampleInterpolator, GeneralizedInterpolateImageFunction);
  elxClassNameMacro("GeneralizedResampleInterpolator");

  void
  BeforeRegistration() override
  {
    this->GetConfiguration()->ReadParameter(m_KernelName, Key, 0, false);
    this->SetKernel(itk::detail::WithItkExceptions(this->GetNameOfClass(),
                                                   [&] { return ginterp::KernelFromNameOrFile(m_KernelName); }));
  }

  void
  ReadFromFile() override
  {
    ElastixBase::ReadFromFile();
    this->BeforeRegistration();
  }

#ifdef elxOverrideGetSelfMacro
private:
  elxOverrideGetSelfMacro;

  typename ElastixBase::ParameterMapType
  CreateDerivedTransformParameterMap() const override
  {
    return { { Key, { m_KernelName } } };
  }
#else // elastix 5.0
  void
  WriteToFile() const override
  {
    ElastixBase::WriteToFile();
    xl::xout["transpar"] << "(" << Key << " \"" << m_KernelName << "\")" << std::endl;
  }

  void
  CreateTransformParametersMap(typename ElastixBase::ParameterMapType * parameters) const override
  {
    ElastixBase::CreateTransformParametersMap(parameters);
    (*parameters)[Key] = { m_KernelName };
  }
#endif

protected:
  GeneralizedResampleInterpolator() = default;
  ~GeneralizedResampleInterpolator() override = default;

private:
  static constexpr const char * Key = "FinalInterpolatorKernel";

  std::string m_KernelName{ "omoms3" };
};
} // namespace elastix

#endif
