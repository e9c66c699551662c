#ifndef itkGeneralizedResizeImageFilter_hxx
#define itkGeneralizedResizeImageFilter_hxx

#include "itkGeneralizedResizeImageFilter.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
ginterp::detail::Plan
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::MakePlan() const
{
  detail::RequireRegularGrid<TInputImage>();
  auto request = detail::RequestFor<TOutputImage>(*this->GetInput(), m_Model, m_Options);
  if (m_GridBy == GridBy::Size)
  {
    request.size.assign(m_Size.begin(), m_Size.end());
  }
  else if (m_GridBy == GridBy::Spacing)
  {
    request.spacing.assign(m_OutputSpacing.begin(), m_OutputSpacing.begin() + m_ValueCount);
  }
  else
  {
    request.spacingDivisors.assign(m_ScaleFactors.begin(), m_ScaleFactors.begin() + m_ValueCount);
  }
  request.method = m_Method;

  return Resolve(request);
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  const auto grid =
    detail::WithItkExceptions(this->GetNameOfClass(), [&] { return this->MakePlan().GetOutput().grid; });
  TOutputImage & output = *this->GetOutput();
  const auto     region = detail::RegionOf<ImageDimension>(grid.box);
  if (const auto & before = output.GetLargestPossibleRegion(); before != region && before.GetNumberOfPixels() > 0)
  {
    // A request for the former grid would crop a larger output, and be refused by a smaller one.
    output.SetRequestedRegion(region);
  }
  detail::SetGrid(output, grid);
  output.SetNumberOfComponentsPerPixel(detail::ComponentCountOf(*this->GetInput()));
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const auto box = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return this->MakePlan().Footprint(detail::BoxOf(this->GetOutput()->GetRequestedRegion()));
  });
  const_cast<TInputImage *>(this->GetInput())->SetRequestedRegion(detail::RegionOf<ImageDimension>(box));
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    const ginterp::detail::Plan plan = this->MakePlan();
    m_Warnings.Report(*this, *this->GetOutput(), [&] { return plan.FindWarnings(); });
    const detail::Samples samples = detail::SamplesOf(*this->GetInput(), this->GetInput()->GetRequestedRegion());
    plan.Run(samples.buffer, std::nullopt, detail::BufferOf(*this->GetOutput()), detail::MakeExecutor(*this));
  });
}

template <typename TInputImage, typename TOutputImage>
LightObject::Pointer
GeneralizedResizeImageFilter<TInputImage, TOutputImage>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  auto &               clone = dynamic_cast<Self &>(*another);
  clone.m_GridBy = m_GridBy;
  clone.m_ValueCount = m_ValueCount;
  clone.m_ScaleFactors = m_ScaleFactors;
  clone.m_OutputSpacing = m_OutputSpacing;
  clone.m_Size = m_Size;
  clone.m_Model = m_Model;
  clone.m_Method = m_Method;
  clone.m_Options = m_Options;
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
  detail::PrintSwitches(os, indent, m_Options);
}
} // namespace itk

#endif
