#ifndef itkGeneralizedCoefficientImageFilter_hxx
#define itkGeneralizedCoefficientImageFilter_hxx

#include "itkGeneralizedCoefficientImageFilter.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
ginterp::detail::Plan
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::MakePlan() const
{
  auto request = detail::RequestFor<TOutputImage>(*this->GetInput(), m_Model);
  request.product = ginterp::detail::Product::Coefficients;
  return Resolve(request);
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  auto &     input = const_cast<TInputImage &>(*this->GetInput());
  const auto box = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return this->MakePlan().Footprint(detail::BoxOf(this->GetOutput()->GetRequestedRegion()));
  });
  input.SetRequestedRegion(detail::RegionOf<ImageDimension>(box));
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  const TInputImage & input = *this->GetInput();
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    const detail::Samples samples = detail::SamplesOf(input, input.GetRequestedRegion());
    this->MakePlan().Run(
      samples.buffer, std::nullopt, detail::BufferOf(*this->GetOutput()), detail::MakeExecutor(*this));
  });
}

template <typename TInputImage, typename TOutputImage>
LightObject::Pointer
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  dynamic_cast<Self &>(*another).m_Model = m_Model;
  return another;
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  detail::PrintModel(os, indent, m_Model, ImageDimension);
}
} // namespace itk

#endif
