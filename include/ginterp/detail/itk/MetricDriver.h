#ifndef ginterp_detail_itk_MetricDriver_h
#define ginterp_detail_itk_MetricDriver_h

#include "ginterp/detail/metrics/Metrics.h"
#include "ginterp/detail/itk/Executor.h"
#include "itkGeneralizedGradientImageFunction.h"
#include "itkNonSeparableInterpolateImageFunction.h"
#include "ginterp/detail/itk/TransformStages.h"
#include "ginterp/detail/itk/StockInterpolators.h"
#include "ginterp/detail/job/Obstacles.h"

#include "itkImageMaskSpatialObject.h"
#include "itkImageToImageMetricv4.h"

namespace itk::detail
{
/** Whether a mask holds just the pixels of its image that are not zero. From ITK 5.4 on, it can stand for one label,
 * and its own region bounds it. */
template <unsigned int VDimension>
bool
HoldsNonzeroPixels([[maybe_unused]] const ImageMaskSpatialObject<VDimension> & mask)
{
#if ITK_VERSION_MAJOR > 5 || (ITK_VERSION_MAJOR == 5 && ITK_VERSION_MINOR >= 4)
  return !mask.GetUseMaskValue() && mask.GetBufferedRegion() == mask.GetImage()->GetBufferedRegion();
#else
  return true;
#endif
}

/** The engine's form of a metric's mask, which it does not keep alive. */
template <unsigned int VDimension>
ginterp::detail::MetricMask
MetricMaskOf(const SpatialObject<VDimension> * object)
{
  ginterp::detail::MetricMask mask;
  if (object == nullptr)
  {
    return mask;
  }
  const ginterp::detail::Affine toObject = AffineOf(*object->GetObjectToWorldTransformInverse());
  const auto *                  image = AsExactly<ImageMaskSpatialObject<VDimension>>(*object);
  if (image != nullptr && HasPixels(image->GetImage()) && HoldsNonzeroPixels(*image))
  {
    mask.pixels = BufferOf(*image->GetImage());
    mask.toIndex = toObject.Then(GridOf(*image->GetImage()).IndexToPhysical().Inverse());
  }
  else
  {
    mask.contains = [object](const ginterp::detail::Vector & x) {
      return object->IsInsideInWorldSpace(typename SpatialObject<VDimension>::PointType(x.data()));
    };
  }
  return mask;
}

/** How a metric is set up with its own interpolators. docs/registration-accuracy.md gives the results. */
struct MetricDefaults
{
  /** Clamping would bias a sum of squares. But a histogram has no room for overshoot, and a window needs the range. */
  bool clamps;

  /** As in Comparison. A sharp kernel keeps the noise, and with ITK's width that biases a metric that is not linear in
   * the values. The neighbourhood metric's approximate derivative needs the full width. */
  double smoothing;
};

/** What our four v4 metrics share: their default interpolators, and the translation of their settings into a job. */
template <typename TMetric>
class MetricDriver
{
public:
  using FixedImage = typename TMetric::FixedImageType;
  using MovingImage = typename TMetric::MovingImageType;
  using Real = typename TMetric::CoordinateRepresentationType;
  using Derivative = typename TMetric::DerivativeType;

  MetricDriver(TMetric & metric, const MetricDefaults & defaults)
    : m_Metric(metric)
    , m_Smoothing(defaults.smoothing)
  {
    m_Fixed.own->SetClampToInputRange(defaults.clamps);
    m_Moving.own->SetClampToInputRange(defaults.clamps);
    metric.SetFixedInterpolator(m_Fixed.own);
    metric.SetMovingInterpolator(m_Moving.own);
  }

  /** Puts our interpolators back in the place of any others. */
  void
  SetKernel(const ginterp::Kernel & kernel)
  {
    m_Fixed.own->SetKernel(kernel);
    m_Moving.own->SetKernel(kernel);
    m_Metric.SetFixedInterpolator(m_Fixed.own);
    m_Metric.SetMovingInterpolator(m_Moving.own);
    m_Metric.Modified();
  }

  ginterp::Kernel
  GetKernel() const
  {
    return m_Moving.own->GetKernel();
  }

  void
  SetUseExactGradient(bool on)
  {
    if (on == this->GetUseExactGradient())
    {
      return;
    }
    if (auto model = m_Moving.own->GetModel(); !model.kernelsChosen)
    {
      model.kernels.fill(on ? ginterp::Kernel::FromName("lowbias4") : ginterp::Kernel());
      m_Fixed.own->SetModel(model);
      m_Moving.own->SetModel(model);
    }
    m_Metric.SetMovingInterpolator(m_Moving.own);
    if constexpr (std::is_arithmetic_v<typename MovingImage::PixelType>)
    {
      const auto exact = ExactGradient::New();
      exact->SetInterpolator(m_Moving.own);
      m_Metric.SetMovingImageGradientCalculator(on ? exact.GetPointer() : m_StockCalculator.GetPointer());
    }
    else
    {
      itkGenericExceptionMacro(<< "The exact gradient needs scalar pixels.");
    }
    m_Metric.SetUseMovingImageGradientFilter(!on);
  }

  bool
  GetUseExactGradient() const
  {
    return !m_Metric.GetUseMovingImageGradientFilter() &&
           NameContains(*m_Metric.GetMovingImageGradientCalculator(), { "GeneralizedGradientImageFunction" });
  }

  /** Runs the stock metric's Initialize, which `initialize` calls. */
  template <typename TInitialize>
  void
  Initialize(const TInitialize & initialize)
  {
    if (!this->IsDropIn())
    {
      WithItkExceptions(m_Metric.GetNameOfClass(), [this] { this->RequireUnboundedInterpolators(); });
    }
    m_Cache = {};
    m_FilterIsPending = false;
    // A program that gives one image an interpolator of ITK's expects ITK's default for the other.
    const bool ownFixed = m_Fixed.IsOurs(m_Metric.GetFixedInterpolator());
    if (ownFixed != m_Moving.IsOurs(m_Metric.GetMovingInterpolator()) && !m_Moving.own->GetModel().kernelsChosen &&
        !this->GetUseExactGradient())
    {
      if (m_Metric.GetFixedInterpolator() == m_Fixed.own)
      {
        m_Metric.SetFixedInterpolator(m_Fixed.stock);
      }
      if (m_Metric.GetMovingInterpolator() == m_Moving.own)
      {
        m_Metric.SetMovingInterpolator(m_Moving.stock);
      }
    }
    // Often only the fixed image's samples are read, so its prefilter waits until it is needed.
    m_Fixed.own->ReleaseCoefficients();
    const bool waits = m_Metric.GetFixedInterpolator() == m_Fixed.own;
    const auto restore = [this](MetricDriver *) { m_Metric.SetFixedInterpolator(m_Fixed.own); };
    const std::unique_ptr<MetricDriver, decltype(restore)> restorer(waits ? this : nullptr, restore);
    if (waits)
    {
      m_Metric.SetFixedInterpolator(m_Fixed.stock);
    }
    initialize();
  }

  /** Whether the metric's gradient filter need not run now, because the engine computes that gradient itself. */
  bool
  PostponesGradientFilter()
  {
    return m_FilterIsPending = this->ReplacesGradientFilter();
  }

  /** Whether the filter must run after all, for the stock metric. It says so once. */
  bool
  NeedsGradientFilter()
  {
    return std::exchange(m_FilterIsPending, false);
  }

  /** Makes this a drop-in for the stock metric, which also gets every job that the engine refuses. After each
   * evaluation, `report` is told why the stock metric must do the work, or else an empty text. */
  void
  BecomeDropIn(std::function<void(const std::string &)> report, bool takesFields)
  {
    m_Report = std::move(report);
    m_TakesFields = takesFields;
    m_Metric.SetFixedInterpolator(m_Fixed.stock);
    m_Metric.SetMovingInterpolator(m_Moving.stock);
  }

  bool
  IsDropIn() const
  {
    return m_Report != nullptr;
  }

  /** Returns formula(job, cache, executor), or nothing if the stock metric must do the work. */
  template <typename TFormula>
  std::optional<ginterp::detail::MetricResult>
  Evaluate(Derivative * derivative, const TFormula & formula)
  {
    std::optional<ginterp::detail::MetricResult> result;
    std::string                                  obstacle;
    try
    {
      this->RequireUnboundedInterpolators();
      if constexpr (Supported)
      {
        const ginterp::detail::NoTraps noTraps;
        ginterp::detail::Comparison    job;
        if (obstacle = this->Describe(derivative, job); obstacle.empty())
        {
          result = formula(job, m_Cache, MakeExecutor(m_Threader, m_Metric.GetMaximumNumberOfWorkUnits()));
        }
      }
    }
    catch (const ginterp::Error & error)
    {
      if (!this->IsDropIn())
      {
        throw ExceptionObject(__FILE__, __LINE__, error.what(), m_Metric.GetNameOfClass());
      }
      obstacle = error.what();
    }
    if (this->IsDropIn())
    {
      m_Report(obstacle);
    }
    if (!result)
    {
      WithItkExceptions(m_Metric.GetNameOfClass(), [this] { this->AttachFixedImage(); });
    }
    return result;
  }

private:
  static constexpr unsigned int Dimension = FixedImage::ImageDimension;

  template <typename TImage>
  static constexpr bool IsPlainImage =
    std::is_same_v<TImage, Image<float, Dimension>> || std::is_same_v<TImage, Image<double, Dimension>>;

  static constexpr bool Supported = (Dimension == 2 || Dimension == 3) && IsPlainImage<FixedImage> &&
                                    IsPlainImage<MovingImage> && TMetric::VirtualImageDimension == Dimension;

  using ExactGradient = GeneralizedGradientImageFunction<MovingImage, Real>;

  template <typename TImage>
  struct Interpolators
  {
    using Own = GeneralizedInterpolateImageFunction<TImage, Real>;
    using Any = InterpolateImageFunction<TImage, Real>;

    typename Any::Pointer stock;
    typename Own::Pointer own{ Own::New() };

    static bool
    IsOurs(const Any * interpolator)
    {
      return dynamic_cast<const Own *>(interpolator) != nullptr;
    }

    static bool
    IsBounded(const Any * interpolator)
    {
      if constexpr (TImage::ImageDimension == 2 && std::is_arithmetic_v<typename TImage::PixelType>)
      {
        using NonSeparable = NonSeparableInterpolateImageFunction<TImage, Real>;
        if (const auto * nonSeparable = dynamic_cast<const NonSeparable *>(interpolator))
        {
          return nonSeparable->GetBounded();
        }
      }
      const auto * ours = dynamic_cast<const Own *>(interpolator);
      return ours != nullptr && ours->GetBounded();
    }

    /** The reader that stands for an interpolator. Null if the engine cannot do what that does. */
    static std::shared_ptr<const ginterp::detail::Reader>
    ReaderOf(const Any & interpolator, const TImage & image)
    {
      const auto * ours = dynamic_cast<const Own *>(&interpolator);
      const bool   isPlain = ours != nullptr
                               ? ours->GetMaskImage() == nullptr && !ours->GetRoundOutput()
                               : AsExactly<LinearInterpolateImageFunction<TImage, Real>>(interpolator) != nullptr;
      if (!isPlain)
      {
        return nullptr;
      }

      // One of ours that has no image yet is only read at the samples, where any kernel will do.
      auto request = FunctionRequestFor(image, ModelOfStockKernel("linear", ginterp::Boundary::Clamp));
      request.conventions.rules = ginterp::detail::Rules::ItkExactly;
      request.prepared = ours != nullptr ? ours->GetReader() : nullptr;
      request.clamp = request.prepared && ours->GetClampToInputRange();
      return Resolve(request).MakeReader(BufferOf(image), std::nullopt, ginterp::detail::Executor());
    }
  };

  void
  RequireUnboundedInterpolators() const
  {
    if (m_Fixed.IsBounded(m_Metric.GetFixedInterpolator()) || m_Moving.IsBounded(m_Metric.GetMovingInterpolator()))
    {
      throw ginterp::Error(BoundedMetricRefusal);
    }
  }

  bool
  ReplacesGradientFilter() const
  {
    return Supported && m_Metric.GetMovingImageGradientFilter() == m_StockFilter;
  }

  void
  AttachFixedImage()
  {
    if (m_Metric.GetFixedInterpolator() == m_Fixed.own && m_Fixed.own->GetInputImage() == nullptr)
    {
      m_Fixed.own->SetInputImage(m_Metric.GetFixedImage());
    }
  }

  /** False for an image without pixels, or with an axis of one sample. */
  template <typename TImage>
  static bool
  DescribeImage(const TImage * image, const SpatialObject<Dimension> * mask, ginterp::detail::MetricImage & described)
  {
    if (!HasPixels(image))
    {
      return false;
    }
    described = { nullptr, GridOf(*image), MetricMaskOf(mask) };
    described.grid.box = BoxOf(image->GetBufferedRegion());
    return HasCells(described.grid.box, Dimension);
  }

  std::optional<ginterp::detail::GradientKind>
  GetGradientKind() const
  {
    using ginterp::detail::GradientKind;
    if (!m_Metric.GetGradientSourceIncludesMoving())
    {
      return std::nullopt;
    }
    if (m_Metric.GetUseMovingImageGradientFilter())
    {
      return this->ReplacesGradientFilter() ? std::optional(GradientKind::Smoothed) : std::nullopt;
    }
    const auto & calculator = *m_Metric.GetMovingImageGradientCalculator();
    if (const auto * exact = AsExactly<ExactGradient>(calculator))
    {
      return exact->GetInterpolator() == m_Metric.GetMovingInterpolator() ? std::optional(GradientKind::Exact)
                                                                          : std::nullopt;
    }
    const auto * differences = AsExactly<CentralDifferenceImageFunction<MovingImage, Real>>(calculator);
    return differences != nullptr && differences->GetUseImageDirection() &&
               AsExactly<LinearInterpolateImageFunction<MovingImage, Real>>(*differences->GetInterpolator())
             ? std::optional(GradientKind::CentralDifferences)
             : std::nullopt;
  }

  /** MetricImage::hasDifference, with the arithmetic of itk::CentralDifferenceImageFunction. */
  template <typename TCalculator>
  static auto
  RimTestOf(const TCalculator & calculator)
  {
    return [&calculator](const ginterp::detail::Vector & at, unsigned int axis) {
      constexpr unsigned int             dimension = MovingImage::ImageDimension;
      const MovingImage &                image = *calculator.GetInputImage();
      ContinuousIndex<double, dimension> index;
      std::copy_n(at.begin(), dimension, index.begin());
      Point<double, dimension> point;
      image.TransformContinuousIndexToPhysicalPoint(index, point);
      typename TCalculator::PointType before;
      before.CastFrom(point);
      auto       after = before;
      const auto half = static_cast<Real>(0.5 * image.GetSpacing()[axis]);
      before[axis] -= half;
      after[axis] += half;
      return calculator.IsInsideBuffer(before) && calculator.IsInsideBuffer(after);
    };
  }

  /** Sets the job's list of points. Returns false if the metric should have one, and has none. */
  bool
  DescribePoints(ginterp::detail::Comparison & job, ModifiedTimeType & time) const
  {
    const auto * set = m_Metric.GetVirtualSampledPointSet();
    if (!m_Metric.GetUseSampledPointSet() || set == nullptr || set->GetNumberOfPoints() == 0)
    {
      return !m_Metric.GetUseSampledPointSet();
    }
    const auto & points = set->GetPoints()->CastToSTLConstContainer();
    using Coordinate = typename std::decay_t<decltype(points.front())>::ValueType;
    job.points = ginterp::detail::InputBuffer::Dense(points.data(),
                                                     ginterp::detail::ScalarTypeOf<Coordinate>(),
                                                     { {}, { static_cast<std::int64_t>(points.size()), 1, 1, 1 } },
                                                     Dimension);
    time = std::max({ time, set->GetMTime(), set->GetPoints()->GetMTime() });
    return true;
  }

  /** Fills in the job, and sizes and zeroes the derivative. Returns what keeps the engine from the job, if anything. */
  const char *
  Describe(Derivative * derivative, ginterp::detail::Comparison & job)
  {

    job.dimension = Dimension;
    job.epsilon = NumericTraits<Real>::epsilon();
    const auto       gradient = this->GetGradientKind();
    const auto *     fixedMask = m_Metric.GetFixedImageMask();
    ModifiedTimeType time = std::max({ m_Metric.GetMTime(),
                                       m_Metric.GetFixedInterpolator()->GetMTime(),
                                       fixedMask != nullptr ? fixedMask->GetMTime() : 0 });
    if (!gradient || m_Metric.GetUseFloatingPointCorrection())
    {
      return gradient ? "floating-point correction is on" : "the gradient is not one of ITK's two defaults";
    }
    if (m_Metric.GetVirtualImage() == nullptr || !DescribeImage(m_Metric.GetFixedImage(), fixedMask, job.fixed) ||
        !DescribeImage(m_Metric.GetMovingImage(), m_Metric.GetMovingImageMask(), job.moving) ||
        !this->DescribePoints(job, time))
    {
      return "there are no points, or an image has fewer than two samples along an axis";
    }
    if (m_Metric.GetMovingInterpolator()->GetInputImage() != m_Metric.GetMovingImage())
    {
      throw ginterp::Error("Call Initialize() after setting the metric's images or interpolators.");
    }
    job.gradient = *gradient;
    if (job.gradient == ginterp::detail::GradientKind::CentralDifferences)
    {
      job.moving.hasDifference = RimTestOf(*m_Metric.GetMovingImageGradientCalculator());
    }
    job.smoothing = m_Metric.GetMovingInterpolator() == m_Moving.own ? m_Smoothing : 1;
    job.domain = GridOf(*m_Metric.GetVirtualImage());
    job.domain.box = BoxOf(m_Metric.GetVirtualRegion());
    job.fixedTransform = MappingOf(*m_Metric.GetFixedTransform(), ginterp::detail::Rules::ItkExactly);
    if (!job.HitsFixedSamples())
    {
      this->AttachFixedImage();
    }
    job.fixed.reader = m_Fixed.ReaderOf(*m_Metric.GetFixedInterpolator(), *m_Metric.GetFixedImage());
    job.moving.reader = m_Moving.ReaderOf(*m_Metric.GetMovingInterpolator(), *m_Metric.GetMovingImage());
    if (!job.fixed.reader || !job.moving.reader)
    {
      return "an interpolator is not the linear one";
    }
    if (!AppendStages(*m_Metric.GetMovingTransform(), derivative != nullptr, job))
    {
      return "the optimised transform is not linear, a B-spline or a displacement field";
    }
    if (derivative != nullptr)
    {
      const auto size = static_cast<std::int64_t>(m_Metric.GetNumberOfParameters());
      if (const char * obstacle = FindDerivativeObstacle(job, size, m_TakesFields); *obstacle != '\0')
      {
        return obstacle;
      }
      derivative->SetSize(size);
      derivative->Fill(0);
      job.derivative =
        ginterp::detail::OutputBuffer::Dense(derivative->data_block(),
                                             ginterp::detail::ScalarTypeOf<typename Derivative::ValueType>(),
                                             { {}, { size, 1, 1, 1 } });
    }
    if (std::exchange(m_Time, time) != time)
    {
      m_Cache.fixedTransform.reset();
    }
    return "";
  }

  TMetric &                                                    m_Metric;
  double                                                       m_Smoothing;
  Interpolators<FixedImage>                                    m_Fixed{ m_Metric.GetModifiableFixedInterpolator() };
  Interpolators<MovingImage>                                   m_Moving{ m_Metric.GetModifiableMovingInterpolator() };
  const Object * const                                         m_StockFilter{ m_Metric.GetMovingImageGradientFilter() };
  const typename TMetric::MovingImageGradientCalculatorPointer m_StockCalculator{
    m_Metric.GetModifiableMovingImageGradientCalculator()
  };
  MultiThreaderBase::Pointer   m_Threader{ MultiThreaderBase::New() };
  ginterp::detail::MetricCache m_Cache;
  ModifiedTimeType             m_Time{};
  bool                         m_FilterIsPending{};
  bool                         m_TakesFields{ true };

  std::function<void(const std::string &)> m_Report;
};
} // namespace itk::detail

/** The members that our v4 metrics share. The class adds ComputeInBatches(job, cache, executor). */
#define itkGeneralizedMetricMacro(clamps, smoothing)                                                            \
public:                                                                                                         \
  /** The kernel of both images. It replaces any interpolator that was set. */                                  \
  void SetKernel(const ::ginterp::Kernel & kernel)                                                              \
  {                                                                                                             \
    m_Driver.SetKernel(kernel);                                                                                 \
  }                                                                                                             \
  ::ginterp::Kernel GetKernel() const                                                                           \
  {                                                                                                             \
    return m_Driver.GetKernel();                                                                                \
  }                                                                                                             \
  void Initialize() override                                                                                    \
  {                                                                                                             \
    m_Driver.Initialize([this] { Superclass::Initialize(); });                                                  \
  }                                                                                                             \
  typename Superclass::MeasureType GetValue() const override                                                    \
  {                                                                                                             \
    return this->Compute(nullptr);                                                                              \
  }                                                                                                             \
  void GetValueAndDerivative(typename Superclass::MeasureType &    value,                                       \
                             typename Superclass::DerivativeType & derivative) const override                   \
  {                                                                                                             \
    value = this->Compute(&derivative);                                                                         \
  }                                                                                                             \
                                                                                                                \
protected:                                                                                                      \
  void ComputeMovingImageGradientFilterImage() const override                                                   \
  {                                                                                                             \
    if (!m_Driver.PostponesGradientFilter())                                                                    \
    {                                                                                                           \
      Superclass::ComputeMovingImageGradientFilterImage();                                                      \
    }                                                                                                           \
  }                                                                                                             \
                                                                                                                \
private:                                                                                                        \
  typename Superclass::MeasureType Compute(typename Superclass::DerivativeType * derivative) const              \
  {                                                                                                             \
    typename Superclass::DerivativeType unused;                                                                 \
    auto &                              result = derivative != nullptr ? *derivative : unused;                  \
    if (const auto found = m_Driver.Evaluate(                                                                   \
          derivative, [this](auto &&... arguments) { return this->ComputeInBatches(arguments...); }))           \
    {                                                                                                           \
      this->m_Value = static_cast<typename Superclass::MeasureType>(found->value);                              \
      this->m_NumberOfValidPoints = found->count;                                                               \
      this->VerifyNumberOfValidPoints(this->m_Value, result);                                                   \
    }                                                                                                           \
    else if (derivative == nullptr)                                                                             \
    {                                                                                                           \
      Superclass::GetValue();                                                                                   \
    }                                                                                                           \
    else                                                                                                        \
    {                                                                                                           \
      if (m_Driver.NeedsGradientFilter())                                                                       \
      {                                                                                                         \
        Superclass::ComputeMovingImageGradientFilterImage();                                                    \
      }                                                                                                         \
      Superclass::GetValueAndDerivative(this->m_Value, result);                                                 \
    }                                                                                                           \
    if (!m_Driver.IsDropIn() && std::isnan(this->m_Value + (this->HasLocalSupport() ? 0 : result.sum())))       \
    {                                                                                                           \
      itkExceptionMacro(<< "The metric or its derivative is NaN; check the images and the transform for NaN."); \
    }                                                                                                           \
    return this->m_Value;                                                                                       \
  }                                                                                                             \
                                                                                                                \
protected:                                                                                                      \
  mutable ::itk::detail::MetricDriver<Superclass> m_Driver                                                      \
  {                                                                                                             \
    *this,                                                                                                      \
    {                                                                                                           \
      clamps, smoothing                                                                                         \
    }                                                                                                           \
  }

/** For a metric whose derivative is that of its value, once the moving image's gradient is exact. */
#define itkGeneralizedExactGradientMacro()                                                                          \
  /** Use the gradient of the interpolated function, not a smoothed one, as a line search needs. Unless a kernel is \
   * set, it becomes lowbias4, whose exact gradient noise does not bias. Off by default. */                         \
  void SetUseExactGradient(bool on)                                                                                 \
  {                                                                                                                 \
    m_Driver.SetUseExactGradient(on);                                                                               \
  }                                                                                                                 \
  bool GetUseExactGradient() const                                                                                  \
  {                                                                                                                 \
    return m_Driver.GetUseExactGradient();                                                                          \
  }                                                                                                                 \
  itkBooleanMacro(UseExactGradient)

#endif
