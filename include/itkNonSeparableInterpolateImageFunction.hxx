#ifndef itkNonSeparableInterpolateImageFunction_hxx
#define itkNonSeparableInterpolateImageFunction_hxx

#include "itkNonSeparableInterpolateImageFunction.h" // ITK 5.2's header test includes this file first

#include "itkGeneralizedExecutor.h"

#include <cmath>

namespace itk
{
template <typename TInputImage, typename TCoordinate>
void
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::SetKernel(const ginterp::NonSeparableKernel & kernel)
{
  const bool changed = m_Kernel != kernel;
  m_Kernel = kernel; // an equal kernel may still have another name
  if (changed)
  {
    m_Coefficients.reset();
    this->Modified();
    this->Refresh();
  }
}

template <typename TInputImage, typename TCoordinate>
const ginterp::NonSeparableKernel &
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::GetKernel() const
{
  if (!m_Kernel)
  {
    itkGenericExceptionMacro(<< "The non-separable interpolator has no kernel; call SetKernel.");
  }
  return *m_Kernel;
}

template <typename TInputImage, typename TCoordinate>
void
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::SetBoundary(ginterp::Boundary boundary)
{
  if (boundary != m_Boundary)
  {
    m_Boundary = boundary;
    m_Coefficients.reset();
    this->Modified();
    this->Refresh();
  }
}

template <typename TInputImage, typename TCoordinate>
void
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::SetInputImage(const InputImageType * image)
{
  Superclass::SetInputImage(image);
  this->Refresh();
}

template <typename TInputImage, typename TCoordinate>
void
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::Refresh()
{
  m_Ready = false;
  const InputImageType * image = this->GetInputImage();
  if (!m_Kernel || !detail::HasPixels(image))
  {
    return;
  }
  const detail::Samples    samples = detail::SamplesOf(*image, image->GetBufferedRegion());
  const detail::ImageStamp source = detail::StampOf(*image, samples.buffer);
  if (!m_Coefficients || m_Source != source)
  {
    m_Coefficients.reset();
    m_Source = source;
    m_Range = ValueRangesOf(samples.buffer, std::nullopt).front();
    m_Coefficients = std::make_shared<ginterp::detail::NonSeparableCoefficients>(
      samples.buffer, *m_Kernel, m_Boundary, detail::MakeExecutor());
  }
  m_Ready = true;
}

template <typename TInputImage, typename TCoordinate>
auto
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtContinuousIndex(
  const ContinuousIndexType & index) const -> OutputType
{
  if (!m_Ready)
  {
    itkGenericExceptionMacro(<< "The interpolator lacks a kernel or pixels; call SetKernel and SetInputImage.");
  }
  double value = m_Coefficients->Evaluate(index[0], index[1]);
  value = m_ClampToInputRange ? m_Range.Hold(value) : value;
  return static_cast<OutputType>(m_RoundOutput ? std::nearbyint(value) : value);
}

template <typename TInputImage, typename TCoordinate>
auto
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::GetRadius() const -> SizeType
{
  const int              reach = this->GetKernel().GetPrefilterReach() + this->GetKernel().GetSupport() / 2;
  const InputImageType * image = this->GetInputImage();
  return image != nullptr ? image->GetLargestPossibleRegion().GetSize() : SizeType::Filled(reach);
}

template <typename TInputImage, typename TCoordinate>
LightObject::Pointer
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  auto &               clone = dynamic_cast<Self &>(*another);
  clone.m_Kernel = m_Kernel;
  clone.m_Boundary = m_Boundary;
  clone.m_RoundOutput = m_RoundOutput;
  clone.m_ClampToInputRange = m_ClampToInputRange;
  clone.m_Range = m_Range;
  clone.m_Source = m_Source;
  clone.m_Coefficients = m_Coefficients;
  clone.SetInputImage(this->GetInputImage());
  return another;
}

template <typename TInputImage, typename TCoordinate>
void
NonSeparableInterpolateImageFunction<TInputImage, TCoordinate>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Kernel: " << (m_Kernel ? m_Kernel->GetName() : "(none)") << '\n';
  os << indent << "Boundary: " << m_Boundary << '\n';
  os << indent << "ClampToInputRange: " << (m_ClampToInputRange ? "On" : "Off") << '\n';
  os << indent << "RoundOutput: " << (m_RoundOutput ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
