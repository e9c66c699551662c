#ifndef itkNonSeparableInterpolateImageFunction_hxx
#define itkNonSeparableInterpolateImageFunction_hxx

#include "itkNonSeparableInterpolateImageFunction.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/itk/Executor.h"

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
    m_Reader.reset();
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
    m_Reader.reset();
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
  const detail::Samples samples = detail::SamplesOf(*image, image->GetBufferedRegion());
  if (const detail::ImageStamp source = detail::StampOf(*image, samples.buffer); m_Source != source)
  {
    m_Reader.reset();
    m_Source = source;
  }
  auto request = detail::FunctionRequestFor(*image, { {}, m_Boundary });
  request.conventions.samplesStay = false; // the coefficients come with a copy of them
  request.nonSeparable = m_Kernel;
  request.clamp = m_ClampToInputRange;
  request.bounded = m_Bounded;
  request.prepared = m_Reader;
  m_Reader = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return Resolve(request).MakeReader(samples.buffer, std::nullopt, detail::MakeExecutor());
  });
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
  const double point[]{ index[0], index[1] };
  double       value{};
  m_Reader->Read(point, 0, 1, &value);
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
  clone.m_Bounded = m_Bounded;
  clone.m_Source = m_Source;
  clone.m_Reader = m_Reader;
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
  os << indent << "Bounded: " << (m_Bounded ? "On" : "Off") << '\n';
  os << indent << "RoundOutput: " << (m_RoundOutput ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
