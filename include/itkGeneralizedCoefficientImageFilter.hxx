#ifndef itkGeneralizedCoefficientImageFilter_hxx
#define itkGeneralizedCoefficientImageFilter_hxx

#include "itkGeneralizedCoefficientImageFilter.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/CoefficientImage.h"
#include "itkGeneralizedExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
GeneralizedCoefficientImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  auto &     input = const_cast<TInputImage &>(*this->GetInput());
  const auto box = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return ginterp::detail::RequiredSampleBox(m_Model,
                                              detail::BoxOf(input.GetLargestPossibleRegion()),
                                              detail::BoxOf(this->GetOutput()->GetRequestedRegion()),
                                              detail::ScalarTypeOfImage<TOutputImage>);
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
    ginterp::detail::ComputeCoefficientImage(samples.buffer.Crop(detail::BoxOf(input.GetRequestedRegion())),
                                             m_Model,
                                             detail::BufferOf(*this->GetOutput()),
                                             detail::MakeExecutor(*this));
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
