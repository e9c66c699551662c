#ifndef itkGeneralizedResampleImageFilter_hxx
#define itkGeneralizedResampleImageFilter_hxx

#include "itkGeneralizedResampleImageFilter.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"
#include "ginterp/detail/itk/StockInterpolators.h"

#include "itkProgressAccumulator.h"
#include "itkResampleImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GeneralizedResampleImageFilter()
{
  m_OutputSpacing.Fill(1);
  m_OutputOrigin.Fill(0);
  m_OutputDirection.SetIdentity();
  m_DefaultPixelValue = NumericTraits<PixelType>::ZeroValue(m_DefaultPixelValue);

  Self::AddOptionalInputName("ReferenceImage", 1);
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
  this->EnableStockClasses();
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
  this->EnableStockClasses();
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
                    m_Extrapolator ? m_Extrapolator->GetMTime() : 0,
                    this->UsesOtherTransform() ? m_OtherTransform.transform->GetMTime() : 0 });
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::EnableStockClasses()
{
  m_ModelOfStockInterpolator = &detail::ModelOfStockInterpolator<TInputImage, TCoordinate>;
  // ResampleImageFilter does not compile for complex pixels.
  if constexpr (!std::is_same_v<PixelType, std::complex<float>> && !std::is_same_v<PixelType, std::complex<double>>)
  {
    m_MakeStockFilter = &Self::MakeStockFilter;
  }
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
auto
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::MakeStockFilter() ->
  typename ImageSource<TOutputImage>::Pointer
{
  const auto stock = ResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::New();
  stock->SetInput(this->GetInput());
  stock->SetTransform(this->GetTransform());
  stock->SetInterpolator(m_Interpolator);
  stock->SetExtrapolator(m_Extrapolator);
  stock->SetDefaultPixelValue(m_DefaultPixelValue);
  stock->SetOutputParametersFromImage(this->GetOutput());
  stock->SetNumberOfWorkUnits(this->GetNumberOfWorkUnits());
  return stock.GetPointer();
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::RunStockFilter()
{
  m_Warnings.Report(*this, *this->GetOutput(), [this] {
    return ginterp::detail::Warnings{ ginterp::detail::StockFilterWarning(m_Extrapolator.IsNotNull(),
                                                                          m_Interpolator->GetNameOfClass()) };
  });

  const auto stock = (this->*m_MakeStockFilter)();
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
  const auto *   otherReference =
    dynamic_cast<const ImageBase<OtherDimension> *>(this->ProcessObject::GetInput("ReferenceImage"));
  if (m_UseReferenceImage && this->GetReferenceImage() != nullptr)
  {
    output.ImageBaseType::CopyInformation(this->GetReferenceImage());
  }
  else if (m_UseReferenceImage && otherReference != nullptr)
  {
    auto request = detail::RequestFor<TOutputImage>(*this->GetInput(), this->GetModel());
    request.reference = { OtherDimension, detail::GridOf(*otherReference) };
    detail::SetGrid(output, detail::WithItkExceptions(this->GetNameOfClass(), [&] { return OutputOf(request).grid; }));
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
  output.SetNumberOfComponentsPerPixel(detail::ComponentCountOf(*this->GetInput()));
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
std::optional<ginterp::detail::Model>
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GetEngineModel() const
{
  if (m_Interpolator && !m_Extrapolator)
  {
    if (m_Interpolator == &this->GetGeneralizedInterpolator())
    {
      return this->GetModel();
    }
    if (auto model = m_ModelOfStockInterpolator(*m_Interpolator))
    {
      return model;
    }
  }
  if (this->GetExtend() || this->GetLabels() || this->GetReorient() || this->GetAntialias() || this->GetBounded() ||
      this->GetModulate() || this->GetMaskImage() != nullptr || this->UsesOtherTransform())
  {
    itkExceptionMacro(<< "Extend, Labels, Reorient, Antialias, Bounded, Modulate, MaskImage and a transform of another "
                         "dimension need a "
                         "generalized interpolator, or ITK's nearest, linear or B-spline one, and no extrapolator.");
  }
  if (!m_Interpolator || m_MakeStockFilter == nullptr)
  {
    itkExceptionMacro(<< "Set an interpolator. Complex pixels need a generalized one, and no extrapolator.");
  }
  return std::nullopt;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
auto
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GetMaskInUse() const
  -> const MaskImageType *
{
  const GeneralizedInterpolatorType & generalized = this->GetGeneralizedInterpolator();
  return this->GetMaskImage() == nullptr && m_Interpolator == &generalized ? generalized.GetMaskImage()
                                                                           : this->GetMaskImage();
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
ginterp::detail::Plan
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::MakePlan(
  const ginterp::detail::Model & model) const
{
  const TInputImage &  input = *this->GetInput();
  const TOutputImage & output = *this->GetOutput();
  auto                 request = detail::RequestFor<TOutputImage>(input, model, m_Options);
  request.conventions.antialiases = false;
  if (m_Interpolator == &this->GetGeneralizedInterpolator())
  {
    request.clamp = this->GetClampToInputRange();
    request.bounded = this->GetBounded() || this->GetGeneralizedInterpolator().GetBounded();
  }
  else
  {
    request.conventions.rules = ginterp::detail::Rules::Itk;
  }

  const bool byReference = m_UseReferenceImage && InputImageDimension == OutputImageDimension;
  (byReference ? request.reference : request.exactGrid) = detail::InfoOf(output);
  if (this->UsesOtherTransform())
  {
    request.transforms = { { m_OtherTransform.getMapping(), OtherDimension } };
  }
  else
  {
    request.transforms = { { detail::BetweenGrids(output, detail::MappingOf(*this->GetTransform()), input),
                             InputImageDimension } };
  }
  if (const MaskImageType * mask = this->GetMaskInUse())
  {
    request.mask = detail::InfoOf(*mask);
  }
  request.fill = detail::ComponentsOf(m_DefaultPixelValue);
  return Resolve(request);
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateInputRequestedRegion()
{
  auto &       input = const_cast<TInputImage &>(*this->GetInput());
  const auto & wanted = this->GetOutput()->GetRequestedRegion();
  const auto   model = this->GetEngineModel();
  if (!model)
  {
    // ResampleImageFilter makes its own request of the same input.
    const auto stock = (this->*m_MakeStockFilter)();
    stock->UpdateOutputInformation();
    stock->GetOutput()->SetRequestedRegion(wanted);
    stock->PropagateRequestedRegion(stock->GetOutput());
    return;
  }
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    const ginterp::detail::Plan plan = this->MakePlan(*model);
    const ginterp::detail::Box  box = plan.Footprint(detail::BoxOf(wanted));
    input.SetRequestedRegion(detail::RegionOf<InputImageDimension>(box));
    if (auto * mask = const_cast<MaskImageType *>(this->GetMaskImage()))
    {
      mask->SetRequestedRegion(detail::RegionOf<InputImageDimension>(plan.MaskFootprint(box)));
    }
  });
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateData()
{
  const auto model = this->GetEngineModel();
  if (!model)
  {
    this->RunStockFilter();
    return;
  }
  this->AllocateOutputs();
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    // The plan is made again, because a transform that comes from a pipeline has its values only now.
    const ginterp::detail::Plan plan = this->MakePlan(*model);
    m_Warnings.Report(*this, *this->GetOutput(), [&] { return plan.FindWarnings(); });

    const TInputImage &   input = *this->GetInput();
    const MaskImageType * mask = this->GetMaskInUse();
    const detail::Samples samples = detail::SamplesOf(input, input.GetRequestedRegion());
    // A streamed mask may hold no more than was requested.
    const auto found =
      plan.Run(mask != nullptr ? samples.buffer.Crop(detail::BoxOf(input.GetRequestedRegion())) : samples.buffer,
               mask != nullptr ? std::optional(detail::BufferOf(*mask)) : std::nullopt,
               detail::BufferOf(*this->GetOutput()),
               detail::MakeExecutor(*this),
               &m_Cache);
    m_Warnings.Add(*this, found);
  });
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
  clone.ProcessObject::SetInput("ReferenceImage",
                                const_cast<DataObject *>(this->ProcessObject::GetInput("ReferenceImage")));
  clone.SetUseReferenceImage(this->GetUseReferenceImage());
  clone.SetDefaultPixelValue(this->GetDefaultPixelValue());
  clone.SetMaskImage(this->GetMaskImage());
  clone.m_Options = m_Options;

  // ITK's own interpolators and extrapolators lose their settings in Clone, so they are shared.
  const GeneralizedInterpolatorType & generalized = this->GetGeneralizedInterpolator();
  clone.m_OwnInterpolator = generalized.Clone();
  clone.m_Interpolator =
    m_Interpolator == &generalized ? clone.m_OwnInterpolator.GetPointer() : m_Interpolator.GetPointer();
  clone.m_Extrapolator = m_Extrapolator;
  clone.m_MakeStockFilter = m_MakeStockFilter;
  clone.m_ModelOfStockInterpolator = m_ModelOfStockInterpolator;
  clone.m_OtherTransform = m_OtherTransform;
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
  detail::PrintSwitches(os, indent, m_Options);
}
} // namespace itk

#endif
