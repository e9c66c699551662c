#ifndef itkGeneralizedRegistration_h
#define itkGeneralizedRegistration_h

#include "itkGeneralizedBSplineInterpolateImageFunction.h"
#include "itkGeneralizedGradientImageFunction.h"

#include "itkOutputWindow.h"

#include <string>

/** \file
 * One line that gives a registration the values and exact gradients of a GeneralizedInterpolateImageFunction.
 * Setting the interpolator is not enough: v4 metrics never ask it for a gradient, and v3 metrics ask only a
 * BSplineInterpolateImageFunction.
 *
 * Metrics are told apart by their methods, so this header includes none of them. */
namespace itk
{
namespace detail
{
template <typename T, typename = void>
constexpr bool IsMetricv4 = false;
template <typename T>
constexpr bool IsMetricv4<T, std::void_t<typename T::MovingImageGradientCalculatorType>> = true;

template <typename T, typename = void>
constexpr bool IsRegistrationMethod = false;
template <typename T>
constexpr bool IsRegistrationMethod<T, std::void_t<decltype(std::declval<T &>().GetModifiableMetric())>> = true;

template <typename T, typename = void>
constexpr bool CanSetInterpolator = false;
template <typename T>
constexpr bool CanSetInterpolator<T, std::void_t<decltype(std::declval<T &>().SetInterpolator(nullptr))>> = true;

/** What a plain or smart pointer points to. */
template <typename TPointer>
auto &
RequireMetric(const TPointer & metric)
{
  using Target = std::remove_reference_t<decltype(*metric)>;
  static_assert(IsMetricv4<Target> || CanSetInterpolator<Target>,
                "Pass a v4 image metric (not its registration method), a v3 metric or a v3 registration method.");
  if (!metric)
  {
    itkGenericExceptionMacro(<< "The metric is null; make it before choosing its interpolator.");
  }
  return *metric;
}

/** Unless the user has chosen a kernel, sets the interpolator up so that it cannot harm this metric. */
template <typename TImage, typename TCoordinate>
void
ChooseSafeDefaults(GeneralizedInterpolateImageFunction<TImage, TCoordinate> & interpolator, const LightObject * metric)
{
  auto model = interpolator.GetModel();
  if (model.kernelsChosen ||
      AsExactly<GeneralizedInterpolateImageFunction<TImage, TCoordinate>>(interpolator) == nullptr)
  {
    interpolator.CheckSmoothness();
    return;
  }
  // Other kernels damp noise between the samples, which draws a metric towards shifts of half a pixel. Metrics that
  // test values for equality need the labels themselves.
  const bool comparesLabels = metric != nullptr && NameContains(*metric, { "KappaStatistic", "MatchCardinality" });
  model.kernels.fill(ginterp::Kernel::FromName(comparesLabels ? "nearest" : "lowbias4"));
  interpolator.SetModel(model);
  // A histogram drops each point that overshoots the image's range.
  if (metric == nullptr || NameContains(*metric, { "Histogram", "MutualInformation" }))
  {
    interpolator.ClampToInputRangeOn();
  }
}

inline void
SayValuesOnly(const LightObject & metric, const char * reason)
{
  if (Object::GetGlobalWarningDisplay())
  {
    OutputWindow::GetInstance()->DisplayWarningText(
      (std::string("WARNING: ") +
       (std::string(metric.GetNameOfClass()) == "Self" ? "The metric" : metric.GetNameOfClass()) +
       " takes the interpolator's values, but keeps its own gradients. " + reason + " [values-only]\n")
        .c_str());
  }
}

/** Readies an interpolator for one image of a v4 metric. Returns its gradient calculator, or null for a metric that
 * exact gradients would harm. */
template <typename TImage, typename TCoordinate>
typename GeneralizedGradientImageFunction<TImage, TCoordinate>::Pointer
MakeGradientCalculator(const LightObject &                                        metric,
                       GeneralizedInterpolateImageFunction<TImage, TCoordinate> * interpolator,
                       const LightObject *                                        ofOtherImage)
{
  auto calculator = GeneralizedGradientImageFunction<TImage, TCoordinate>::New();
  calculator->SetInterpolator(interpolator);
  if (interpolator == ofOtherImage)
  {
    itkGenericExceptionMacro(<< "The fixed and the moving image each need an interpolator; pass a Clone() for one.");
  }
  interpolator->KeepPreviousCoefficientsOn();
  if constexpr (std::is_integral_v<typename TImage::PixelType>)
  {
    interpolator->ClampToInputRangeOn();
    interpolator->RoundOutputOn();
  }
  ChooseSafeDefaults(*interpolator, &metric);
  if (NameContains(metric, { "NeighborhoodCorrelation", "JointHistogram", "Demons" }))
  {
    SayValuesOnly(metric, "Its derivative is not that of its value, and relies on their smoothing.");
    return nullptr;
  }
  return calculator;
}

/** Spares a v3 metric a smoothed gradient image that it would not read, or warns if it reads nothing else. */
template <typename TMetric>
void
PrepareMetricv3(TMetric & metric)
{
  const std::string name = metric.GetNameOfClass();
  if (name == "MeanSquaresImageToImageMetric")
  {
    metric.ComputeGradientOff();
  }
  else if (name == "NormalizedCorrelationImageToImageMetric" || name == "KappaStatisticImageToImageMetric" ||
           name == "MutualInformationImageToImageMetric")
  {
    SayValuesOnly(metric, "For exact gradients, use a v4 metric, or the v3 mean squares or Mattes metric.");
  }
}

/** A v3 registration method overwrites the interpolator of its metric, which would otherwise go unnoticed. */
template <typename TAdaptor, typename TMetric>
void
WarnWhenReplaced(TMetric & metric)
{
  metric.AddObserver(InitializeEvent(), [&metric, warned = false](const EventObject &) mutable {
    if (!warned && Object::GetGlobalWarningDisplay() &&
        dynamic_cast<const TAdaptor *>(metric.GetInterpolator()) == nullptr)
    {
      warned = true;
      OutputWindow::GetInstance()->DisplayWarningText(
        "WARNING: The interpolator from UseMovingInterpolator has been replaced. A v3 "
        "registration method does that; pass the method in place of its metric.\n");
    }
  });
}
} // namespace detail

/** Makes `target` take the moving image's values and exact gradients from `interpolator`. Both are pointers, plain or
 * smart. The interpolator has the metric's image and coordinate types, and its kernel may be set before or after.
 *
 * Unless a kernel is set, it becomes lowbias4, whose exact gradient noise does not bias, and is clamped for a metric
 * with a histogram. A metric that exact gradients cannot serve gets the values alone, and a warning says so.
 * A bounded interpolator is refused.
 *
 * `target` is one of:
 * - A v4 image metric. This turns on the interpolator's KeepPreviousCoefficients, since SyN swaps the images. For
 *   integer pixels it also turns on ClampToInputRange and RoundOutput, since the metric casts values to the pixel type.
 * - A v3 image metric that is used on its own.
 * - A v3 registration method, which hands its interpolator to its metric. Set the metric first.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TTargetPointer, typename TInterpolatorPointer>
void
UseMovingInterpolator(const TTargetPointer & target, const TInterpolatorPointer & interpolator)
{
  auto & object = detail::RequireMetric(target);
  using Target = std::remove_reference_t<decltype(object)>;
  using ImageType = typename Target::MovingImageType;
  if constexpr (detail::IsMetricv4<Target>)
  {
    const auto calculator = detail::MakeGradientCalculator<ImageType, typename Target::CoordinateRepresentationType>(
      object, interpolator, object.GetFixedInterpolator());
    object.SetMovingInterpolator(interpolator);
    if (calculator)
    {
      object.SetMovingImageGradientCalculator(calculator);
      object.SetUseMovingImageGradientFilter(false);
    }
  }
  else
  {
    using Adaptor = GeneralizedBSplineInterpolateImageFunction<ImageType>;
    const auto adaptor = Adaptor::New();
    adaptor->SetInterpolator(interpolator);
    object.SetInterpolator(adaptor);
    if constexpr (!detail::IsRegistrationMethod<Target>)
    {
      detail::ChooseSafeDefaults(*adaptor->GetModifiableInterpolator(), &object);
      detail::PrepareMetricv3(object);
      detail::WarnWhenReplaced<Adaptor>(object);
    }
    else
    {
      detail::ChooseSafeDefaults(*adaptor->GetModifiableInterpolator(), object.GetMetric());
      if (object.GetMetric() != nullptr)
      {
        detail::PrepareMetricv3(*object.GetModifiableMetric());
      }
    }
  }
}

/** The same for the fixed image, with an interpolator of its own. It matters where a v4 metric leaves the fixed
 * image's grid: with sampled points, a shrunk level, a fixed transform or SyN. A v3 metric reads only the fixed image's
 * samples, which every interpolator returns as they are, so it needs no change and gets none.
 *
 * \ingroup GeneralizedInterpolation
 */
template <typename TTargetPointer, typename TInterpolatorPointer>
void
UseFixedInterpolator(const TTargetPointer & target, [[maybe_unused]] const TInterpolatorPointer & interpolator)
{
  [[maybe_unused]] auto & object = detail::RequireMetric(target);
  using Target = std::remove_reference_t<decltype(object)>;
  if constexpr (detail::IsMetricv4<Target>)
  {
    const auto calculator =
      detail::MakeGradientCalculator<typename Target::FixedImageType, typename Target::CoordinateRepresentationType>(
        object, interpolator, object.GetMovingInterpolator());
    object.SetFixedInterpolator(interpolator);
    if (calculator)
    {
      object.SetFixedImageGradientCalculator(calculator);
      object.SetUseFixedImageGradientFilter(false);
    }
  }
}
} // namespace itk

#endif
