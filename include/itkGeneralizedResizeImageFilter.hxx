#ifndef itkGeneralizedResizeImageFilter_hxx
#define itkGeneralizedResizeImageFilter_hxx

#include "itkGeneralizedResizeImageFilter.h" // ITK 5.2's header test includes this file first

#include "itkGeneralizedExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
ginterp::detail::ResampleJob
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::MakeJob() const
{
  ginterp::detail::ResampleJob job;
  job.input = detail::GridOf(*this->GetInput());
  job.input.Validate("The input");

  ginterp::detail::Vector spacing{};
  ginterp::detail::Index  size{};
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const double factor = m_ScaleFactors[axis];
    if (m_GridBy == GridBy::Factors && !(factor > 0 && std::isfinite(factor)))
    {
      itkExceptionMacro(<< "The scale factor on axis " << axis << " is " << factor
                        << "; it must be positive and finite.");
    }
    spacing[axis] = m_GridBy == GridBy::Factors ? std::abs(job.input.spacing[axis]) / factor : m_OutputSpacing[axis];
    size[axis] = static_cast<std::int64_t>(m_Size[axis]);
  }
  job.output = m_GridBy == GridBy::Size ? WithSize(job.input, size) : WithSpacing(job.input, spacing);
  job.model = m_Model;
  job.model.doublePrecision = std::is_same_v<detail::ComponentOf<TOutputImage>, double>;
  job.clamp = m_ClampToInputRange;
  job.labels = m_Labels;
  return job;
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  const auto     grid = detail::WithItkExceptions(this->GetNameOfClass(), [&] { return this->MakeJob().output; });
  TOutputImage & output = *this->GetOutput();
  const auto     region = detail::RegionOf<ImageDimension>(grid.box);
  if (const auto & before = output.GetLargestPossibleRegion(); before != region && before.GetNumberOfPixels() > 0)
  {
    // A request for the former grid would crop a larger output, and be refused by a smaller one.
    output.SetRequestedRegion(region);
  }
  output.SetLargestPossibleRegion(region);
  output.SetSpacing(grid.spacing.data());
  output.SetOrigin(grid.origin.data());
  output.SetDirection(this->GetInput()->GetDirection());
  output.SetNumberOfComponentsPerPixel(this->GetInput()->GetNumberOfComponentsPerPixel());
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const auto box = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return RequiredInputBox(this->MakeJob(),
                            m_Method,
                            detail::ScalarTypeOfImage<TInputImage>,
                            detail::BoxOf(this->GetOutput()->GetRequestedRegion()));
  });
  const_cast<TInputImage *>(this->GetInput())->SetRequestedRegion(detail::RegionOf<ImageDimension>(box));
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    Resize(this->MakeJob(),
           m_Method,
           detail::BufferOf(*this->GetInput()),
           detail::BufferOf(*this->GetOutput()),
           detail::MakeExecutor(*this));
  });
}

template <typename TInputImage, typename TOutputImage>
LightObject::Pointer
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  auto &               clone = dynamic_cast<Self &>(*another);
  clone.m_GridBy = m_GridBy;
  clone.m_ScaleFactors = m_ScaleFactors;
  clone.m_OutputSpacing = m_OutputSpacing;
  clone.m_Size = m_Size;
  clone.m_Model = m_Model;
  clone.m_Method = m_Method;
  clone.m_ClampToInputRange = m_ClampToInputRange;
  clone.m_Labels = m_Labels;
  return another;
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  const auto use = [this](GridBy by) { return by == m_GridBy ? "\n" : " (not in use)\n"; };
  os << indent << "ScaleFactors: " << m_ScaleFactors << use(GridBy::Factors);
  os << indent << "OutputSpacing: " << m_OutputSpacing << use(GridBy::Spacing);
  os << indent << "Size: " << m_Size << use(GridBy::Size);
  os << indent << "Method: " << m_Method << '\n';
  detail::PrintModel(os, indent, m_Model, ImageDimension);
  os << indent << "ClampToInputRange: " << (m_ClampToInputRange ? "On" : "Off") << '\n';
  os << indent << "Labels: " << (m_Labels ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
