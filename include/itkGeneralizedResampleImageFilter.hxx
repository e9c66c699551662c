#ifndef itkGeneralizedResampleImageFilter_hxx
#define itkGeneralizedResampleImageFilter_hxx

#include "itkGeneralizedResampleImageFilter.h" // ITK 5.2's header test includes this file first

#include "itkGeneralizedExecutor.h"
#include "itkGeneralizedTransformMapping.h"

#include "itkIdentityTransform.h"
#include "itkProgressAccumulator.h"
#include "itkResampleImageFilter.h"
#include "itkSymmetricSecondRankTensor.h"

namespace itk
{
namespace detail
{
/** Whether a pixel's components refer to directions in space. */
template <typename TPixel, unsigned int VDimension, typename TComponent = typename NumericTraits<TPixel>::ValueType>
constexpr bool HasOrientation = std::is_base_of_v<Vector<TComponent, VDimension>, TPixel> ||
                                std::is_base_of_v<CovariantVector<TComponent, VDimension>, TPixel> ||
                                std::is_base_of_v<SymmetricSecondRankTensor<TComponent, VDimension>, TPixel> ||
                                std::is_base_of_v<SymmetricSecondRankTensor<TComponent, 3>, TPixel>;
} // namespace detail

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GeneralizedResampleImageFilter()
{
  m_OutputSpacing.Fill(1);
  m_OutputOrigin.Fill(0);
  m_OutputDirection.SetIdentity();
  m_DefaultPixelValue = NumericTraits<PixelType>::ZeroValue(m_DefaultPixelValue);

  Self::AddOptionalInputName("ReferenceImage");
  Self::AddOptionalInputName("MaskImage");
  Self::AddRequiredInputName("Transform");
  if constexpr (InputImageDimension == OutputImageDimension)
  {
    Self::SetTransform(IdentityTransform<TParameter, InputImageDimension>::New());
  }
  // For ResampleImageFilter, which truncates, should an extrapolator hand it the work.
  m_OwnInterpolator->SetRoundOutput(std::is_integral_v<detail::ComponentOf<TOutputImage>>);
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::SetOutputParametersFromImage(
  const ImageBaseType * image)
{
  this->SetSize(image->GetLargestPossibleRegion().GetSize());
  this->SetOutputStartIndex(image->GetLargestPossibleRegion().GetIndex());
  this->SetOutputSpacing(image->GetSpacing());
  this->SetOutputOrigin(image->GetOrigin());
  this->SetOutputDirection(image->GetDirection());
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::SetInterpolator(
  InterpolatorType * interpolator)
{
  this->EnableStockFilter();
  if (interpolator != m_Interpolator)
  {
    m_Interpolator = interpolator;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::SetExtrapolator(
  ExtrapolatorType * extrapolator)
{
  this->EnableStockFilter();
  if (extrapolator != m_Extrapolator)
  {
    m_Extrapolator = extrapolator;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
ModifiedTimeType
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GetMTime() const
{
  return std::max({ Superclass::GetMTime(),
                    m_Interpolator ? m_Interpolator->GetMTime() : 0,
                    m_Extrapolator ? m_Extrapolator->GetMTime() : 0 });
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::EnableStockFilter()
{
  // ResampleImageFilter does not compile for complex pixels.
  if constexpr (!std::is_same_v<PixelType, std::complex<float>> && !std::is_same_v<PixelType, std::complex<double>>)
  {
    m_RunStockFilter = &Self::RunStockFilter;
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::RunStockFilter()
{
  const auto input = TInputImage::New();
  input->Graft(this->GetInput());

  const auto stock = ResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::New();
  stock->SetInput(input);
  stock->SetTransform(this->GetTransform());
  stock->SetInterpolator(m_Interpolator);
  stock->SetExtrapolator(m_Extrapolator);
  stock->SetDefaultPixelValue(m_DefaultPixelValue);
  stock->SetOutputParametersFromImage(this->GetOutput());
  stock->SetNumberOfWorkUnits(this->GetNumberOfWorkUnits());

  const auto progress = ProgressAccumulator::New();
  progress->SetMiniPipelineFilter(this);
  progress->RegisterInternalFilter(stock, 1);
  stock->GraftOutput(this->GetOutput());
  stock->Update();
  this->GraftOutput(stock->GetOutput());
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateOutputInformation()
{
  TOutputImage & output = *this->GetOutput();
  if (m_UseReferenceImage && this->GetReferenceImage() != nullptr)
  {
    output.ImageBaseType::CopyInformation(this->GetReferenceImage());
  }
  else if (m_Size == SizeType{})
  {
    itkExceptionMacro(<< "The output grid is not set; call SetSize or SetOutputParametersFromImage, "
                         "or SetReferenceImage and UseReferenceImageOn.");
  }
  else
  {
    output.SetLargestPossibleRegion({ m_OutputStartIndex, m_Size });
    output.SetSpacing(m_OutputSpacing);
    output.SetOrigin(m_OutputOrigin);
    output.SetDirection(m_OutputDirection);
  }
  output.SetNumberOfComponentsPerPixel(this->GetInput()->GetNumberOfComponentsPerPixel());
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
auto
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GetGeneralizedInterpolator() const
  -> const GeneralizedInterpolatorType &
{
  const auto * inUse = dynamic_cast<const GeneralizedInterpolatorType *>(this->GetInterpolator());
  return inUse != nullptr ? *inUse : *m_OwnInterpolator;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
auto
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::UseGeneralizedInterpolator()
  -> GeneralizedInterpolatorType &
{
  auto & interpolator = const_cast<GeneralizedInterpolatorType &>(this->GetGeneralizedInterpolator());
  if (m_Interpolator != &interpolator)
  {
    m_Interpolator = &interpolator;
    this->Modified();
  }
  return interpolator;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
bool
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::RunsOnEngine() const
{
  if (this->GetInterpolator() == &this->GetGeneralizedInterpolator() && this->GetExtrapolator() == nullptr)
  {
    return true;
  }
  if (m_Extend || m_Labels || m_Antialias || this->GetMaskImage() != nullptr)
  {
    itkExceptionMacro(
      << "Extend, Labels, Antialias and MaskImage need a generalized interpolator and no extrapolator.");
  }
  if (!m_Interpolator || m_RunStockFilter == nullptr)
  {
    itkExceptionMacro(<< "Set an interpolator. Complex pixels need a generalized one, and no extrapolator.");
  }
  return false;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
ginterp::detail::ResampleJob
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::MakeJob() const
{
  ginterp::detail::ResampleJob job;
  job.input = detail::GridOf(*this->GetInput());
  job.output = detail::GridOf(*this->GetOutput());
  job.transform = detail::MappingOf(*this->GetTransform());
  job.model = this->GetModel();
  job.model.doublePrecision |= std::is_same_v<detail::ComponentOf<TOutputImage>, double>;
  job.extend = m_Extend;
  job.clamp = this->GetClampToInputRange();
  job.labels = m_Labels;
  job.antialias = m_Antialias;
  job.fill = detail::ComponentsOf(m_DefaultPixelValue);
  return job;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateInputRequestedRegion()
{
  if (!this->RunsOnEngine())
  {
    const_cast<TInputImage *>(this->GetInput())->SetRequestedRegionToLargestPossibleRegion();
    return;
  }
  const auto region = detail::RegionOf<InputImageDimension>(detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return ginterp::detail::RequiredInputBox(
      this->MakeJob(), detail::ScalarTypeOfImage<TInputImage>, detail::BoxOf(this->GetOutput()->GetRequestedRegion()));
  }));
  const_cast<TInputImage *>(this->GetInput())->SetRequestedRegion(region);
  if (auto * mask = const_cast<MaskImageType *>(this->GetMaskImage()))
  {
    mask->SetRequestedRegion(region);
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateData()
{
  if (!this->RunsOnEngine())
  {
    (this->*m_RunStockFilter)();
    return;
  }
  this->AllocateOutputs();

  const TInputImage &                 input = *this->GetInput();
  const GeneralizedInterpolatorType & interpolator = this->GetGeneralizedInterpolator();
  const MaskImageType * mask = this->GetMaskImage() != nullptr ? this->GetMaskImage() : interpolator.GetMaskImage();

  const std::array source{ detail::StampOf(&input), detail::StampOf(mask) };
  if (m_Cache.source != source)
  {
    m_Cache =
      interpolator.GetCache().source == source ? interpolator.GetCache() : detail::CachedCoefficients{ source, {} };
  }

  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    ginterp::detail::ResampleJob job = this->MakeJob();
    // A streamed mask may hold no more than was requested.
    const auto & region = mask != nullptr ? input.GetRequestedRegion() : input.GetBufferedRegion();
    job.mask = detail::MaskBufferOf(mask, input, region);
    const auto report = ginterp::detail::Resample(job,
                                                  detail::BufferOf(input).Crop(detail::BoxOf(region)),
                                                  detail::BufferOf(*this->GetOutput()),
                                                  detail::MakeExecutor(*this),
                                                  &m_Cache.coefficients);
    this->WarnOfSurprises(job, report);
  });
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::WarnOfSurprises(
  const ginterp::detail::ResampleJob &    job,
  const ginterp::detail::ResampleReport & report) const
{
  const ginterp::detail::Box piece = detail::BoxOf(this->GetOutput()->GetBufferedRegion());
  if (report.insideCount == 0 && piece == job.output.box && !m_Extend)
  {
    itkWarningMacro(<< "The output grid does not overlap the input, so it holds only the default pixel value. "
                       "Check both origins, and that the transform maps output points to input points.");
  }
  if constexpr (detail::HasOrientation<typename TInputImage::PixelType, InputImageDimension>)
  {
    const bool turns = !job.transform.IsAffine() || job.transform.GetFirst().matrix != ginterp::detail::IdentityMatrix;
    if (turns && piece.start == job.output.box.start)
    {
      itkWarningMacro(<< "Vector and tensor components are interpolated one by one; they are not reoriented.");
    }
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
LightObject::Pointer
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  auto &               clone = dynamic_cast<Self &>(*another);
  clone.SetTransform(this->GetTransform());
  clone.SetSize(this->GetSize());
  clone.SetOutputStartIndex(this->GetOutputStartIndex());
  clone.SetOutputSpacing(this->GetOutputSpacing());
  clone.SetOutputOrigin(this->GetOutputOrigin());
  clone.SetOutputDirection(this->GetOutputDirection());
  clone.SetReferenceImage(this->GetReferenceImage());
  clone.SetUseReferenceImage(this->GetUseReferenceImage());
  clone.SetDefaultPixelValue(this->GetDefaultPixelValue());
  clone.SetMaskImage(this->GetMaskImage());
  clone.m_Extend = m_Extend;
  clone.m_Labels = m_Labels;
  clone.m_Antialias = m_Antialias;

  // ITK's own interpolators and extrapolators lose their settings in Clone, so they are shared.
  const GeneralizedInterpolatorType & generalized = this->GetGeneralizedInterpolator();
  clone.m_OwnInterpolator = generalized.Clone();
  clone.m_Interpolator =
    m_Interpolator == &generalized ? clone.m_OwnInterpolator.GetPointer() : m_Interpolator.GetPointer();
  clone.m_Extrapolator = m_Extrapolator;
  clone.m_RunStockFilter = m_RunStockFilter;
  return another;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::PrintSelf(std::ostream & os,
                                                                                              Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Size: " << m_Size << '\n';
  os << indent << "OutputStartIndex: " << m_OutputStartIndex << '\n';
  os << indent << "OutputSpacing: " << m_OutputSpacing << '\n';
  os << indent << "OutputOrigin: " << m_OutputOrigin << '\n';
  os << indent << "OutputDirection:\n" << m_OutputDirection;
  os << indent << "UseReferenceImage: " << (m_UseReferenceImage ? "On" : "Off") << '\n';
  os << indent
     << "DefaultPixelValue: " << static_cast<typename NumericTraits<PixelType>::PrintType>(m_DefaultPixelValue) << '\n';
  os << indent << "Interpolator: " << m_Interpolator.GetPointer() << '\n';
  os << indent << "Extrapolator: " << m_Extrapolator.GetPointer() << '\n';
  detail::PrintModel(os, indent, this->GetModel(), InputImageDimension);
  os << indent << "ClampToInputRange: " << (this->GetClampToInputRange() ? "On" : "Off") << '\n';
  os << indent << "Extend: " << (m_Extend ? "On" : "Off") << '\n';
  os << indent << "Labels: " << (m_Labels ? "On" : "Off") << '\n';
  os << indent << "Antialias: " << (m_Antialias ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
