#ifndef itkGeneralizedInterpolateImageFunction_hxx
#define itkGeneralizedInterpolateImageFunction_hxx

#include "itkGeneralizedInterpolateImageFunction.h" // ITK 5.2's header test includes this file first

#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/itk/Executor.h"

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
  if (on != m_Options.clamp)
  {
    m_Options.clamp = on;
    this->Modified();
    this->Refresh();
  }
}

template <typename TInputImage, typename TCoordinate>
void
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::SetBounded(bool on)
{
  if (on != m_Options.bounded)
  {
    m_Options.bounded = on;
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
  auto                                        request = detail::FunctionRequestFor(*image, m_Model, m_Options);
  std::optional<ginterp::detail::InputBuffer> mask;
  std::array<detail::ImageStamp, 2>           source{ detail::StampOf(*image, m_Samples.buffer) };
  if (m_MaskImage)
  {
    request.mask = detail::InfoOf(*m_MaskImage);
    mask = detail::BufferOf(*m_MaskImage);
    source[1] = detail::StampOf(*m_MaskImage, *mask);
  }

  const auto suits = [&](const detail::CachedReader & cache) {
    return cache.reader && cache.source == source && cache.model == m_Model;
  };
  if (m_KeepPreviousCoefficients && !suits(m_Cache))
  {
    std::swap(m_Cache, m_PreviousCache);
  }
  if (!suits(m_Cache))
  {
    m_Cache = { source, m_Model, nullptr };
  }
  request.prepared = m_Cache.reader;
  m_Cache.reader = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return Resolve(request).MakeReader(m_Samples.buffer, mask, detail::MakeExecutor());
  });

  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    for (unsigned int column = 0; column < ImageDimension; ++column)
    {
      m_IndexByPoint[axis][column] = image->GetInverseDirection()[axis][column] / image->GetSpacing()[axis];
    }
  }
  m_NumberOfComponents = detail::ComponentCountOf(*image);
  m_Current = m_Cache.reader.get();
}

template <typename TInputImage, typename TCoordinate>
inline const ginterp::detail::Reader &
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::RequireReader(unsigned int component) const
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
  for (const ginterp::detail::Warning & warning : FindGradientWarnings(m_Model, ImageDimension))
  {
    itkWarningMacro(<< warning.GetText());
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
auto
GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>::EvaluateAtContinuousIndex(
  const ContinuousIndexType & index) const -> OutputType
{
  using Traits = DefaultConvertPixelTraits<OutputType>;
  const ginterp::detail::Reader & reader = this->RequireReader(0);

  OutputType   result{};
  unsigned int components = 1;
  if constexpr (!std::is_arithmetic_v<OutputType>)
  {
    components = m_NumberOfComponents;
    NumericTraits<OutputType>::SetLength(result, components);
  }

  const auto &           point = detail::InDoubles(index);
  constexpr unsigned int groupSize = 16;
  double                 values[groupSize];
  for (unsigned int component = 0; component < components; ++component)
  {
    if (component % groupSize == 0)
    {
      reader.Read(&point[0], component, std::min(groupSize, components - component), values);
    }
    const double value = this->Rounded(values[component % groupSize]);
    Traits::SetNthComponent(component, result, static_cast<typename Traits::ComponentType>(value));
  }
  return result;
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
  const auto &                                                                     point = detail::InDoubles(index);
  this->RequireReader(component).Read(&point[0], component, jet);
  value = this->Rounded(jet.value);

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
  const ginterp::detail::Reader & reader = this->RequireReader(component);
  values.resize(points.size());
  PointBatch batch;
  for (std::size_t first = 0; first < points.size(); first += PointBatch::Capacity)
  {

    batch.count = static_cast<int>(std::min<std::size_t>(PointBatch::Capacity, points.size() - first));
    for (int i = 0; i < batch.count; ++i)
    {
      const ContinuousIndexType index = this->IndexOf(points[first + i]);
      for (unsigned int axis = 0; axis < ImageDimension; ++axis)
      {
        batch.coordinate[axis][i] = index[axis];
      }
    }
    reader.Read(batch, component, &values[first]);
  }
  if (m_RoundOutput)
  {
    std::transform(values.begin(), values.end(), values.begin(), [this](double value) { return this->Rounded(value); });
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
  if (!Superclass::IsInsideBuffer(index))
  {
    return false;
  }
  ginterp::detail::Index sample{};
  std::copy(index.begin(), index.end(), sample.begin());
  return m_Current == nullptr || !m_Current->IsMasked(sample);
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
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    nearest[axis] =
      std::min(Math::Floor<IndexValueType>(index[axis] + m_Model.NearestRounding()), this->GetEndIndex()[axis]);
  }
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
  if (image != nullptr && NeedsWholeInput(m_Model, m_Options))
  {
    return image->GetLargestPossibleRegion().GetSize();
  }

  Box box;

  box.size = detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    return RadiusOf(m_Model, detail::ScalarTypeOfImage<TInputImage>, ImageDimension, m_MaskImage.IsNotNull());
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
  clone.m_Options = m_Options;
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
  os << indent << "ClampToInputRange: " << (m_Options.clamp ? "On" : "Off") << '\n';
  os << indent << "Bounded: " << (m_Options.bounded ? "On" : "Off") << '\n';
  os << indent << "RoundOutput: " << (m_RoundOutput ? "On" : "Off") << '\n';
  os << indent << "KeepPreviousCoefficients: " << (m_KeepPreviousCoefficients ? "On" : "Off") << '\n';
  os << indent << "MaskImage: " << m_MaskImage.GetPointer() << '\n';
}
} // namespace itk

#endif
