#ifndef itkGeneralizedInterpolateImageFunction_hxx
#define itkGeneralizedInterpolateImageFunction_hxx

#include "itkGeneralizedInterpolateImageFunction.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/Mapping.h"
#include "itkGeneralizedExecutor.h"

#include "itkDefaultConvertPixelTraits.h"

#include <cmath>

namespace itk
{
namespace detail
{
/** The index itself if it is of doubles, for a copy of what the caller has just written would stall the processor. */
template <typename TCoordinate, unsigned int VDimension>
decltype(auto)
InDoubles(const ContinuousIndex<TCoordinate, VDimension> & index)
{
  if constexpr (std::is_same_v<TCoordinate, double>)
  {
    return index;
  }
  else
  {
    return Point<double, VDimension>(index);
  }
}
} // namespace detail

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetModel(const ginterp::detail::Model & model)
{
  const bool changed = !(model == m_Model);
  m_Model = model; // an equal kernel may still have another name
  if (changed)
  {
    m_SmoothnessChecked = false;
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
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetKeepPreviousCoefficients(bool on)
{
  m_KeepPreviousCoefficients = on; // no value changes, so this is no modification
  if (!on)
  {
    m_PreviousCache = {};
  }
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
  m_Cache = m_PreviousCache = {};
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::Refresh()
{
  m_Current = nullptr;
  m_Samples = {};
  const InputImageType * image = this->GetInputImage();
  if (!detail::HasPixels(image))
  {
    return;
  }
  m_Samples = detail::SamplesOf(*image, image->GetBufferedRegion());
  const ginterp::detail::InputBuffer &        samples = m_Samples.buffer;
  std::optional<ginterp::detail::InputBuffer> mask;
  std::array<detail::ImageStamp, 2>           source{ detail::StampOf(*image, samples) };
  if (m_MaskImage)
  {
    mask = detail::BufferOf(*m_MaskImage);
    ginterp::detail::Grid grid = detail::InfoOf(*image).grid;
    grid.box = samples.box;
    if (OffsetWithin(detail::GridOf(*m_MaskImage), grid) != ginterp::detail::Index{} || !mask->box.Contains(grid.box))
    {
      itkExceptionMacro(<< "The mask must have the image's origin, spacing and direction, and cover it.");
    }
    source[1] = detail::StampOf(*m_MaskImage, *mask);
  }
  const auto suits = [&](const detail::CachedCoefficients & cache) {
    return cache.coefficients && cache.source == source && cache.coefficients->GetRequestedModel() == m_Model;
  };
  if (m_KeepPreviousCoefficients && !suits(m_Cache))
  {
    std::swap(m_Cache, m_PreviousCache);
  }
  if (!suits(m_Cache))
  {
    m_Cache = { source, nullptr };
    m_Cache.coefficients = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
      const auto weighted =
        detail::HasAlpha<TInputImage>
          ? Premultiplied(samples, CoefficientTypeOf(samples.type, samples.box.size, StandInFor(m_Model)))
          : ginterp::detail::Pixels();
      return std::make_shared<ginterp::detail::Coefficients>(
        detail::HasAlpha<TInputImage> ? weighted.GetBuffer().ReadOnly() : samples,
        m_Model,
        detail::MakeExecutor(),
        mask);
    });
  }
  if (m_ClampToInputRange && m_Cache.ranges.empty())
  {
    m_Cache.ranges = ginterp::detail::ValueRangesOf(samples, mask);
  }
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    for (unsigned int column = 0; column < ImageDimension; ++column)
    {
      m_IndexByPoint[axis][column] = image->GetInverseDirection()[axis][column] / image->GetSpacing()[axis];
    }
  }
  m_NumberOfComponents = detail::ComponentCountOf(*image);
  m_Current = m_Cache.coefficients.get();
}

template <typename TInputImage, typename TCoordinate>
inline const ginterp::detail::Coefficients &
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::GetCoefficients(unsigned int component) const
{
  if (m_Current == nullptr || component >= m_NumberOfComponents)
  {
    this->RefuseToEvaluate(component);
  }
  return *m_Current;
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::RefuseToEvaluate(unsigned int component) const
{
  if (m_Current == nullptr)
  {
    itkGenericExceptionMacro(<< "The interpolator has no pixels; update the image, then call SetInputImage.");
  }
  itkGenericExceptionMacro(<< "There is no component " << component << "; the pixels have components 0 to "
                           << m_NumberOfComponents - 1 << '.');
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::CheckSmoothness() const
{
  if (m_SmoothnessChecked.exchange(true))
  {
    return;
  }
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    if (const ginterp::Kernel & kernel = m_Model.kernels[axis]; kernel.GetRegularity() < 0)
    {
      itkWarningMacro(<< "The kernel " << kernel << " jumps, so its gradient misses part of the change in its values. "
                      << "Use a smooth kernel, such as " << (kernel.GetSupport() <= 4 ? "wideband4." : "wideband6."));
      return;
    }
  }
}

template <typename TInputImage, typename TCoordinate>
inline auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IndexOf(const PointType & point) const
  -> ContinuousIndexType
{
  if (this->GetInputImage() == nullptr)
  {
    this->RefuseToEvaluate(0);
  }
  return detail::ContinuousIndexOf<TCoordinate>(*this->GetInputImage(), point);
}

template <typename TInputImage, typename TCoordinate>
inline double
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::Finish(double value, unsigned int component) const
{
  value = m_ClampToInputRange ? m_Cache.ranges[component].Hold(value) : value;
  return m_RoundOutput ? std::nearbyint(value) : value;
}

template <typename TInputImage, typename TCoordinate>
inline auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SampleAt(const ContinuousIndexType & index) const
  -> const ComponentType *
{
  // Most points fail this quick test. The constant rounds to a whole number, without a conversion or a call.
  constexpr double rounder = 0x1.8p52;
  const double     x = index[0];
  return std::abs(x - ((x + rounder) - rounder)) < RoundOff ? this->FindSample(index) : nullptr;
}

template <typename TInputImage, typename TCoordinate>
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::FindSample(const ContinuousIndexType & index) const
  -> const ComponentType *
{
  constexpr double largest = 1e15;
  IndexType        sample;
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const double x = index[axis];
    sample[axis] = std::abs(x) < largest ? static_cast<IndexValueType>(x + std::copysign(0.5, x)) : 0;
    if (!(std::abs(x - static_cast<double>(sample[axis])) < RoundOff))
    {
      return nullptr;
    }
  }
  if (!Self::IsInsideBuffer(sample))
  {
    return nullptr;
  }
  const ginterp::detail::InputBuffer & buffer = m_Samples.buffer;
  std::int64_t                         offset = 0;
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    offset += (sample[axis] - buffer.box.start[axis]) * buffer.stride[axis];
  }
  return static_cast<const ComponentType *>(buffer.data) + offset;
}

template <typename TInputImage, typename TCoordinate>
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtContinuousIndex(
  const ContinuousIndexType & index) const -> OutputType
{
  using Traits = DefaultConvertPixelTraits<OutputType>;
  const ginterp::detail::Coefficients & coefficients = this->GetCoefficients(0);

  OutputType   result{};
  unsigned int components = 1;
  if constexpr (!std::is_arithmetic_v<OutputType>)
  {
    components = m_NumberOfComponents;
    NumericTraits<OutputType>::SetLength(result, components);
  }

  // A sample comes back exactly, or a filter that truncates would spoil even the identity.
  const ComponentType * sample = this->SampleAt(index);

  const auto &           point = detail::InDoubles(index);
  constexpr unsigned int groupSize = 16;
  double                 values[groupSize];
  for (unsigned int component = 0; component < components; ++component)
  {
    double & value = values[component % groupSize];
    if (sample != nullptr)
    {
      value = static_cast<double>(sample[component]);
    }
    else if (component % groupSize == 0)
    {
      coefficients.Evaluate(point, component, std::min(groupSize, components - component), values);
      for (unsigned int colour = 0; detail::HasAlpha<TInputImage> && colour < 3; ++colour)
      {
        values[colour] = ginterp::detail::DivideByAlpha(values[colour], values[3], Transparent);
      }
    }
    Traits::SetNthComponent(
      component, result, static_cast<typename Traits::ComponentType>(this->Finish(value, component)));
  }
  return result;
}

template <typename TInputImage, typename TCoordinate>
template <typename TJet>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::Differentiate(const ContinuousIndexType & index,
                                                                             unsigned int                component,
                                                                             TJet &                      jet) const
{
  const ginterp::detail::Coefficients & coefficients = this->GetCoefficients(component);
  if (detail::HasAlpha<TInputImage> && component < 3)
  {
    ginterp::detail::Jet colour;
    ginterp::detail::Jet alpha;
    coefficients.EvaluateHessian(detail::InDoubles(index), colour, component);
    coefficients.EvaluateHessian(detail::InDoubles(index), alpha, 3);
    jet = static_cast<TJet>(DivideByAlpha(colour, alpha, Transparent));
  }
  else if constexpr (std::is_same_v<TJet, ginterp::detail::Jet>)
  {
    coefficients.EvaluateHessian(detail::InDoubles(index), jet, component);
  }
  else
  {
    coefficients.EvaluateGradient(detail::InDoubles(index), jet, component);
  }
}

template <typename TInputImage, typename TCoordinate>
template <bool VWithHessian>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateJet(const ContinuousIndexType &    index,
                                                                           unsigned int                   component,
                                                                           double &                       value,
                                                                           CovariantVectorType &          gradient,
                                                                           [[maybe_unused]] HessianType * hessian) const
{
  if constexpr (detail::HasSpecialCoordinates<TInputImage>)
  {
    itkExceptionMacro(
      << "An image with special coordinates has no derivatives here; resample it onto a regular grid first.");
  }
  if (!m_SmoothnessChecked.load(std::memory_order_relaxed))
  {
    this->CheckSmoothness();
  }

  std::conditional_t<VWithHessian, ginterp::detail::Jet, ginterp::detail::Tangent> jet;
  this->Differentiate(index, component, jet);
  if (const ComponentType * sample = this->SampleAt(index))
  {
    jet.value = static_cast<double>(sample[component]);
  }
  value = this->Finish(jet.value, component);
  if (m_ClampToInputRange && std::islessgreater(m_Cache.ranges[component].Hold(jet.value), jet.value))
  {
    jet = {};
  }

  const ginterp::detail::Vector first = ginterp::detail::ChainGradient<ImageDimension>(jet.gradient, m_IndexByPoint);
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    gradient[axis] = first[axis];
  }
  if constexpr (VWithHessian)
  {
    const ginterp::detail::Matrix second = ginterp::detail::ChainHessian<ImageDimension>(jet.hessian, m_IndexByPoint);
    for (unsigned int row = 0; row < ImageDimension; ++row)
    {
      std::copy_n(second[row].begin(), ImageDimension, (*hessian)[row]);
    }
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtPoints(const std::vector<PointType> & points,
                                                                                std::vector<double> &          values,
                                                                                unsigned int component) const
{
  using ginterp::detail::PointBatch;
  const ginterp::detail::Coefficients & coefficients = this->GetCoefficients(component);
  values.resize(points.size());
  PointBatch batch;
  for (std::size_t first = 0; first < points.size(); first += PointBatch::Capacity)
  {
    ContinuousIndexType indices[PointBatch::Capacity];
    batch.count = static_cast<int>(std::min<std::size_t>(PointBatch::Capacity, points.size() - first));
    for (int i = 0; i < batch.count; ++i)
    {
      indices[i] = this->IndexOf(points[first + i]);
      for (unsigned int axis = 0; axis < ImageDimension; ++axis)
      {
        batch.coordinate[axis][i] = indices[i][axis];
      }
    }
    coefficients.Evaluate(batch, component, &values[first]);
    if (detail::HasAlpha<TInputImage> && component < 3)
    {
      double alphas[PointBatch::Capacity];
      coefficients.Evaluate(batch, 3, alphas);
      std::transform(
        &values[first], &values[first] + batch.count, alphas, &values[first], [](double value, double alpha) {
          return ginterp::detail::DivideByAlpha(value, alpha, Transparent);
        });
    }
    for (int i = 0; i < batch.count; ++i)
    {
      const ComponentType * sample = this->SampleAt(indices[i]);
      double &              value = values[first + i];
      value = this->Finish(sample != nullptr ? static_cast<double>(sample[component]) : value, component);
    }
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtPoints(
  const std::vector<PointType> &     points,
  std::vector<double> &              values,
  std::vector<CovariantVectorType> & gradients,
  unsigned int                       component) const
{
  values.resize(points.size());
  gradients.resize(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    this->EvaluateValueAndDerivative(points[i], values[i], gradients[i], component);
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtPoints(
  const std::vector<PointType> &     points,
  std::vector<double> &              values,
  std::vector<CovariantVectorType> & gradients,
  std::vector<HessianType> &         hessians,
  unsigned int                       component) const
{
  values.resize(points.size());
  gradients.resize(points.size());
  hessians.resize(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    this->template EvaluateJet<true>(this->IndexOf(points[i]), component, values[i], gradients[i], &hessians[i]);
  }
}

template <typename TInputImage, typename TCoordinate>
bool
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::IsInsideBuffer(const IndexType & index) const
{
  return Superclass::IsInsideBuffer(index) && (!m_MaskImage || m_MaskImage->GetPixel(index) != 0);
}

template <typename TInputImage, typename TCoordinate>
inline bool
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
  return Self::IsInsideBuffer(this->IndexOf(point));
}

template <typename TInputImage, typename TCoordinate>
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::GetRadius() const -> SizeType
{
  using namespace ginterp::detail;
  const InputImageType * image = this->GetInputImage();
  if (image != nullptr &&
      (m_Model.boundary == ginterp::Boundary::Periodic || m_ClampToInputRange || NeedsSurvey(m_Model)))
  {
    return image->GetLargestPossibleRegion().GetSize();
  }

  Box box;
  std::fill_n(box.size.begin(), ImageDimension, 2);
  box.size = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    const Model model = StandInFor(m_Model);
    return ReachOf(model, CoefficientTypeOf(detail::ScalarTypeOfImage<TInputImage>, box.size, model));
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
  clone.m_KeepPreviousCoefficients = m_KeepPreviousCoefficients;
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
  os << indent << "KeepPreviousCoefficients: " << (m_KeepPreviousCoefficients ? "On" : "Off") << '\n';
  os << indent << "MaskImage: " << m_MaskImage.GetPointer() << '\n';
}
} // namespace itk

#endif
