#ifndef itkGeneralizedInterpolateImageFunction_hxx
#define itkGeneralizedInterpolateImageFunction_hxx

#include "itkGeneralizedExecutor.h"

#include "itkDefaultConvertPixelTraits.h"

#include <cmath>

namespace itk
{
template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetModel(const ginterp::detail::Model & model)
{
  const bool changed = !(model == m_Model);
  m_Model = model; // an equal kernel may still have another name
  if (changed)
  {
    this->Modified();
    this->Refresh();
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetUseDoublePrecision(bool on)
{
  ginterp::detail::Model model = m_Model;
  model.doublePrecision = on;
  this->SetModel(model);
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetClampToInputRange(bool on)
{
  if (on != m_ClampToInputRange)
  {
    m_ClampToInputRange = on;
    this->Modified();
    this->Refresh();
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetMaskImage(const MaskImageType * mask)
{
  if (mask != m_MaskImage)
  {
    m_MaskImage = mask;
    this->Modified();
  }
  this->Refresh();
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetInputImage(const InputImageType * image)
{
  Superclass::SetInputImage(image);
  this->Refresh();
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::ReleaseCoefficients()
{
  this->SetInputImage(nullptr);
  m_Cache = {};
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::Refresh()
{
  m_Current = nullptr;
  // Filters also set the image while they negotiate regions, before it has pixels.
  const InputImageType * image = this->GetInputImage();
  if (image == nullptr || image->GetBufferPointer() == nullptr || image->GetBufferedRegion().GetNumberOfPixels() == 0)
  {
    return;
  }

  const auto       samples = detail::BufferOf(*image);
  const auto       mask = detail::MaskBufferOf(m_MaskImage.GetPointer(), *image, image->GetBufferedRegion());
  const std::array source{ detail::StampOf(image), detail::StampOf(m_MaskImage.GetPointer()) };
  if (!m_Cache.coefficients || m_Cache.source != source || !(m_Cache.coefficients->GetModel() == m_Model))
  {
    m_Cache = { source, nullptr };
    m_Ranges.clear();
    m_Cache.coefficients = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
      return std::make_shared<ginterp::detail::Coefficients>(samples, m_Model, detail::MakeExecutor(), mask);
    });
  }
  if (m_ClampToInputRange && m_Ranges.empty())
  {
    m_Ranges = ginterp::detail::ValueRangesOf(samples, mask);
  }
  m_Current = m_Cache.coefficients.get();
}

template <typename TInputImage, typename TCoordinate>
const ginterp::detail::Coefficients &
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::GetCoefficients() const
{
  if (m_Current == nullptr)
  {
    itkGenericExceptionMacro(<< "The interpolator has no pixels; update the image, then call SetInputImage.");
  }
  return *m_Current;
}

template <typename TInputImage, typename TCoordinate>
bool
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IsOnSample(const ContinuousIndexType & index,
                                                                          IndexType &                 sample) const
{
  constexpr double roundOff = 1e-10;
  constexpr double largest = 1e15;
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const double x = index[axis];
    sample[axis] = std::abs(x) < largest ? static_cast<IndexValueType>(x + std::copysign(0.5, x)) : 0;
    if (!(std::abs(x - static_cast<double>(sample[axis])) < roundOff))
    {
      return false;
    }
  }
  return Self::IsInsideBuffer(sample);
}

template <typename TInputImage, typename TCoordinate>
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtContinuousIndex(
  const ContinuousIndexType & index) const -> OutputType
{
  using Traits = DefaultConvertPixelTraits<OutputType>;
  const ginterp::detail::Coefficients & coefficients = this->GetCoefficients();
  const InputImageType &                image = *this->GetInputImage();

  OutputType   result{};
  unsigned int components = 1;
  if constexpr (!std::is_arithmetic_v<OutputType>)
  {
    components = image.GetNumberOfComponentsPerPixel();
    NumericTraits<OutputType>::SetLength(result, components);
  }

  // A sample comes back exactly, or a filter that truncates would spoil even the identity.
  IndexType  sample;
  const bool onSample = this->IsOnSample(index, sample);

  ginterp::detail::Vector point{};
  std::copy_n(index.Begin(), ImageDimension, point.begin());
  constexpr unsigned int groupSize = 16;
  double                 values[groupSize];
  for (unsigned int component = 0; component < components; ++component)
  {
    double & value = values[component % groupSize];
    if (onSample)
    {
      const auto * scalars = reinterpret_cast<const detail::ComponentOf<TInputImage> *>(image.GetBufferPointer());
      value = static_cast<double>(scalars[image.ComputeOffset(sample) * components + component]);
    }
    else if (component % groupSize == 0)
    {
      coefficients.Evaluate(point, component, std::min(groupSize, components - component), values);
    }
    value = m_ClampToInputRange ? m_Ranges[component].Hold(value) : value;
    value = m_RoundOutput ? std::nearbyint(value) : value;
    Traits::SetNthComponent(component, result, static_cast<typename Traits::ComponentType>(value));
  }
  return result;
}

template <typename TInputImage, typename TCoordinate>
bool
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IsInsideBuffer(const IndexType & index) const
{
  return Superclass::IsInsideBuffer(index) && (!m_MaskImage || m_MaskImage->GetPixel(index) != 0);
}

template <typename TInputImage, typename TCoordinate>
bool
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IsInsideBuffer(const ContinuousIndexType & index) const
{
  if (!Superclass::IsInsideBuffer(index))
  {
    return false;
  }
  if (!m_MaskImage)
  {
    return true;
  }
  IndexType nearest;
  this->ConvertContinuousIndexToNearestIndex(index, nearest);
  return Self::IsInsideBuffer(nearest);
}

template <typename TInputImage, typename TCoordinate>
bool
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IsInsideBuffer(const PointType & point) const
{
  return Self::IsInsideBuffer(
    this->GetInputImage()->template TransformPhysicalPointToContinuousIndex<TCoordinate>(point));
}

template <typename TInputImage, typename TCoordinate>
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::GetRadius() const -> SizeType
{
  using namespace ginterp::detail;
  const InputImageType * image = this->GetInputImage();
  if (image != nullptr && (m_Model.boundary == ginterp::Boundary::Periodic || m_ClampToInputRange))
  {
    return image->GetLargestPossibleRegion().GetSize();
  }

  Box box;
  std::fill_n(box.size.begin(), ImageDimension, 2);
  box.size = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return ReachOf(m_Model, CoefficientTypeOf(detail::ScalarTypeOfImage<TInputImage>, box.size, m_Model));
  });
  return detail::RegionOf<ImageDimension>(box).GetSize();
}

template <typename TInputImage, typename TCoordinate>
LightObject::Pointer
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  auto &               clone = dynamic_cast<Self &>(*another);
  clone.m_Model = m_Model;
  clone.m_ClampToInputRange = m_ClampToInputRange;
  clone.m_RoundOutput = m_RoundOutput;
  clone.m_MaskImage = m_MaskImage;
  clone.m_Cache = m_Cache;
  clone.m_Ranges = m_Ranges;
  clone.SetInputImage(this->GetInputImage());
  return another;
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  detail::PrintModel(os, indent, m_Model, ImageDimension);
  os << indent << "UseDoublePrecision: " << (m_Model.doublePrecision ? "On" : "Off") << '\n';
  os << indent << "ClampToInputRange: " << (m_ClampToInputRange ? "On" : "Off") << '\n';
  os << indent << "RoundOutput: " << (m_RoundOutput ? "On" : "Off") << '\n';
  os << indent << "MaskImage: " << m_MaskImage.GetPointer() << '\n';
}
} // namespace itk

#endif
