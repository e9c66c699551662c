#ifndef itkGeneralizedPyramidImageFilter_hxx
#define itkGeneralizedPyramidImageFilter_hxx

#include "itkGeneralizedPyramidImageFilter.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
ginterp::detail::Plan
GeneralizedPyramidImageFilter<TInputImage, TOutputImage>::MakePlan(const TOutputImage & level) const
{
  detail::RequireRegularGrid<TInputImage>();
  auto request = detail::RequestFor<TOutputImage>(*this->GetInput(), m_Model);
  request.reference = detail::InfoOf(level);
  request.extend = true; // a level's one pixel may lie beyond an axis that is shorter than its factor
  return Resolve(request);
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedPyramidImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using RegionType = typename TInputImage::RegionType;
  std::optional<RegionType> hull;
  for (unsigned int level = 0; level < this->GetNumberOfLevels(); ++level)
  {
    const TOutputImage & output = *this->GetOutput(level);
    const auto       needed = detail::RegionOf<ImageDimension>(detail::WithItkExceptions(this->GetNameOfClass(), [&] {
      return this->MakePlan(output).Footprint(detail::BoxOf(output.GetRequestedRegion()));
    }));
    const RegionType before = hull.value_or(needed);
    auto             first = before.GetIndex();
    auto             last = before.GetUpperIndex();
    for (unsigned int axis = 0; axis < ImageDimension; ++axis)
    {
      first[axis] = std::min(first[axis], needed.GetIndex(axis));
      last[axis] = std::max(last[axis], needed.GetUpperIndex()[axis]);
    }
    hull.emplace(first, needed.GetSize()).SetUpperIndex(last);
    const_cast<TInputImage *>(this->GetInput())->SetRequestedRegion(*hull);
  }
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedPyramidImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  const detail::Samples samples = detail::SamplesOf(*this->GetInput(), this->GetInput()->GetRequestedRegion());
  const auto            executor = detail::MakeExecutor(*this).Part(1.0 / this->GetNumberOfLevels());
  for (unsigned int level = 0; level < this->GetNumberOfLevels(); ++level)
  {
    TOutputImage & output = *this->GetOutput(level);
    output.SetBufferedRegion(output.GetRequestedRegion());
    output.Allocate();
    detail::WithItkExceptions(this->GetNameOfClass(), [&] {
      // The first level is the coarsest, so it has every warning that the others have.
      const ginterp::detail::Plan plan = this->MakePlan(output);
      m_Warnings.Report(*this, *this->GetOutput(0), [&] { return plan.FindWarnings(); });
      plan.Run(samples.buffer, std::nullopt, detail::BufferOf(output), executor);
    });
  }
}

template <typename TInputImage, typename TOutputImage>
void
GeneralizedPyramidImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  detail::PrintModel(os, indent, m_Model, ImageDimension);
}
} // namespace itk

#endif
