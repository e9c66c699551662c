#ifndef itkGeneralizedProjectionImageSource_hxx
#define itkGeneralizedProjectionImageSource_hxx

#include "itkGeneralizedProjectionImageSource.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"

namespace itk
{
template <typename TOutputImage>
void
GeneralizedProjectionImageSource<TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  ginterp::detail::FunctionProjection projection{ {}, detail::GridOf(*this->GetOutput()), m_Model, m_NumberOfNodes };
  if (m_Function)
  {
    projection.function = [this](const ginterp::detail::Vector & point) { return m_Function(PointType(point.data())); };
  }
  detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    Project(projection, detail::BufferOf(*this->GetOutput()), detail::MakeExecutor(*this));
  });
}

template <typename TOutputImage>
void
GeneralizedProjectionImageSource<TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Function: " << (m_Function ? "set" : "not set") << '\n';
  os << indent << "NumberOfNodes: " << m_NumberOfNodes << '\n';
  detail::PrintModel(os, indent, m_Model, ImageDimension);
}
} // namespace itk

#endif
