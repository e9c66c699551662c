#ifndef ginterp_plugin_FastBSpline_h
#define ginterp_plugin_FastBSpline_h

#include "Overrides.h"
#include "ginterp/detail/itk/Executor.h"
#include "ginterp/detail/itk/StockInterpolators.h"
#include "ginterp/detail/itk/Requests.h"

namespace itk::detail::plugin
{
/** What a resampler needs of the class below, whatever its types. */
class SharedSpline
{
public:
  /** Null if ITK's code does the work. */
  virtual std::shared_ptr<const ginterp::detail::Reader>
  GetReader() const = 0;

  virtual bool
  CanOvershoot() const = 0;

protected:
  ~SharedSpline() = default;
};

/** Stands for BSplineInterpolateImageFunction. The engine holds the coefficients, and the base class has none. */
template <typename TImage, typename TCoordinate>
class FastBSpline final
  : public BSplineInterpolateImageFunction<TImage, TCoordinate>
  , public StandsFor<BSplineInterpolateImageFunction<TImage, TCoordinate>>
  , public SharedSpline
{
public:
  using Stock = BSplineInterpolateImageFunction<TImage, TCoordinate>;
  using Pointer = SmartPointer<FastBSpline>;
  using Position = typename Stock::ContinuousIndexType;
  using Gradient = typename Stock::CovariantVectorType;
  using Stock::EvaluateAtContinuousIndex;

  itkFactorylessNewMacro(FastBSpline);

  /** Like the base class, it brings the whole image up to date, and filters it again only if it has changed. */
  void
  SetInputImage(const TImage * image) override
  {
    m_Ours = nullptr;
    if (image != nullptr && Decide(typeid(Stock), this->Prefilter(*image)))
    {
      m_Ours = m_Cached.get();
      // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent would run its own prefilter
      InterpolateImageFunction<TImage, TCoordinate>::SetInputImage(image);
      this->m_DataLength = image->GetBufferedRegion().GetSize();
    }
    else
    {
      Stock::SetInputImage(image);
    }
  }

  std::shared_ptr<const ginterp::detail::Reader>
  GetReader() const override
  {
    return m_Ours != nullptr ? m_Cached : nullptr;
  }

  bool
  CanOvershoot() const override
  {
    return this->m_SplineOrder > 1;
  }

  double
  EvaluateAtContinuousIndex(const Position & x) const override
  {
    return this->UsesEngine() ? this->ValueAt(x) : Stock::EvaluateAtContinuousIndex(x);
  }

private:
  static constexpr unsigned int Dimension = TImage::ImageDimension;
  using Taps = vnl_matrix<long>;
  using Weights = vnl_matrix<double>;

  /** Returns the obstacle, if there is one. */
  const char *
  Prefilter(const TImage & image)
  {
    if (this->m_SplineOrder < 2)
    {
      return "orders 0 and 1 have no prefilter";
    }
    auto & source = const_cast<TImage &>(image);
    source.UpdateOutputInformation();
    source.SetRequestedRegionToLargestPossibleRegion();
    source.Update();
    const auto size = image.GetBufferedRegion().GetSize();
    if (!HasPixels(&image) || image.GetBufferedRegion() != image.GetLargestPossibleRegion() ||
        *std::min_element(size.begin(), size.end()) <= this->m_SplineOrder)
    {
      return "the image is narrower than the spline, or not all in memory";
    }
    const Stamp stamp{ &image, std::max(image.GetMTime(), image.GetUpdateMTime()), this->m_SplineOrder };
    if (stamp != m_Stamp)
    {
      const ginterp::detail::NoTraps noTraps;
      m_Cached = nullptr;
      m_Stamp = {};
      const auto * pixels = image.GetBufferPointer();
      if (std::all_of(
            pixels, pixels + image.GetBufferedRegion().GetNumberOfPixels(), [](auto x) { return std::isfinite(x); }))
      {
        auto request = FunctionRequestFor(image, ModelOfStockBSpline(this->m_SplineOrder));
        request.conventions.rules = ginterp::detail::Rules::ItkExactly;
        request.conventions.samplesStay = false; // ITK's class reads only its coefficients
        request.doublePrecision = true;
        m_Cached = Resolve(request).MakeReader(BufferOf(image), std::nullopt, MakeExecutor());
      }
      m_Stamp = stamp;
      m_Image = &image;
    }
    return m_Cached ? "" : "the image has a NaN or an infinity";
  }

  /** SetSplineOrder is not virtual. After SetInputImage, it makes ITK apply the new order to the old coefficients. */
  bool
  UsesEngine() const
  {
    if (m_Ours == nullptr || std::get<2>(m_Stamp) == this->m_SplineOrder)
    {
      return m_Ours != nullptr;
    }
    const std::lock_guard lock(m_Mutex);
    if (m_StampOfStock != m_Stamp)
    {
      const auto filter = Stock::CoefficientFilter::New();
      filter->SetSplineOrder(std::get<2>(m_Stamp));
      filter->SetInput(m_Image);
      filter->Update();
      const_cast<FastBSpline *>(this)->m_Coefficients = filter->GetOutput();
      m_StampOfStock = m_Stamp;
    }
    return false;
  }

  static ginterp::detail::Vector
  VectorOf(const Position & x)
  {
    ginterp::detail::Vector index{};
    std::copy_n(x.Begin(), Dimension, index.begin());
    return index;
  }

  double
  ValueAt(const Position & x) const
  {
    double value{};
    m_Ours->Read(VectorOf(x).data(), 0, 1, &value);
    return value;
  }

  Gradient
  GradientAt(const Position & x, double & value) const
  {
    ginterp::detail::Tangent tangent;
    m_Ours->Read(VectorOf(x).data(), 0, tangent);
    value = tangent.value;
    Gradient gradient;
    for (unsigned int axis = 0; axis < Dimension; ++axis)
    {
      gradient[axis] = tangent.gradient[axis] / m_Image->GetSpacing()[axis];
    }
    return this->GetUseImageDirection() ? m_Image->TransformLocalVectorToPhysicalVector(gradient) : gradient;
  }

  double
  EvaluateAtContinuousIndexInternal(const Position & x, Taps & taps, Weights & weights) const override
  {
    return this->UsesEngine() ? this->ValueAt(x) : Stock::EvaluateAtContinuousIndexInternal(x, taps, weights);
  }

  void
  EvaluateValueAndDerivativeAtContinuousIndexInternal(const Position & x,
                                                      double &         value,
                                                      Gradient &       gradient,
                                                      Taps &           taps,
                                                      Weights &        weights,
                                                      Weights &        slopes) const override
  {
    if (this->UsesEngine())
    {
      gradient = this->GradientAt(x, value);
      return;
    }
    Stock::EvaluateValueAndDerivativeAtContinuousIndexInternal(x, value, gradient, taps, weights, slopes);
  }

  Gradient
  EvaluateDerivativeAtContinuousIndexInternal(const Position & x,
                                              Taps &           taps,
                                              Weights &        weights,
                                              Weights &        slopes) const override
  {
    double value{};
    return this->UsesEngine() ? this->GradientAt(x, value)
                              : Stock::EvaluateDerivativeAtContinuousIndexInternal(x, taps, weights, slopes);
  }

  /** The image, its time and the order. */
  using Stamp = std::tuple<const void *, ModifiedTimeType, unsigned int>;

  const ginterp::detail::Reader *                m_Ours{};
  std::shared_ptr<const ginterp::detail::Reader> m_Cached;
  typename TImage::ConstPointer                  m_Image;
  Stamp                                          m_Stamp;
  mutable Stamp                                  m_StampOfStock;
  mutable std::mutex                             m_Mutex;
};
} // namespace itk::detail::plugin

#endif
