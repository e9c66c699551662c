#ifndef itkGeneralizedResampleImageFilter_hxx
#define itkGeneralizedResampleImageFilter_hxx

#include "itkGeneralizedExecutor.h"
#include "itkGeneralizedTransformMapping.h"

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
  Self::AddOptionalInputName("MaskImage");
  // For the superclass, which truncates, should an extrapolator hand it the work.
  m_OwnInterpolator->SetRoundOutput(std::is_integral_v<detail::ComponentOf<TOutputImage>>);
  Superclass::SetInterpolator(m_OwnInterpolator);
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
  this->SetInterpolator(&interpolator);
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
  return false;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
ginterp::detail::ResampleJob
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::MakeJob() const
{
  using Pixel = typename TOutputImage::PixelType;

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

  const Pixel & fill = this->GetDefaultPixelValue();
  for (unsigned int component = 0; component < NumericTraits<Pixel>::GetLength(fill); ++component)
  {
    job.fill.push_back(static_cast<double>(DefaultConvertPixelTraits<Pixel>::GetNthComponent(component, fill)));
  }
  return job;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::GenerateInputRequestedRegion()
{
  if (!this->RunsOnEngine())
  {
    Superclass::GenerateInputRequestedRegion();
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
    Superclass::GenerateData();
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
  auto &                              self = const_cast<Self &>(*this);
  clone.m_OwnInterpolator = generalized.Clone();
  clone.SetInterpolator(this->GetInterpolator() == &generalized ? clone.m_OwnInterpolator.GetPointer()
                                                                : self.GetModifiableInterpolator());
  clone.SetExtrapolator(self.GetModifiableExtrapolator());
  return another;
}

template <typename TInputImage, typename TOutputImage, typename TCoordinate, typename TParameter>
void
GeneralizedResampleImageFilter<TInputImage, TOutputImage, TCoordinate, TParameter>::PrintSelf(std::ostream & os,
                                                                                              Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  detail::PrintModel(os, indent, this->GetModel(), InputImageDimension);
  os << indent << "ClampToInputRange: " << (this->GetClampToInputRange() ? "On" : "Off") << '\n';
  os << indent << "Extend: " << (m_Extend ? "On" : "Off") << '\n';
  os << indent << "Labels: " << (m_Labels ? "On" : "Off") << '\n';
  os << indent << "Antialias: " << (m_Antialias ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
