#ifndef ginterp_plugin_FastShiftEstimator_h
#define ginterp_plugin_FastShiftEstimator_h

#include "Overrides.h"
#include "ginterp/detail/fields/FieldFilters.h"
#include "ginterp/detail/itk/Executor.h"
#include "ginterp/detail/itk/TransformMapping.h"

#include "itkRegistrationParameterScalesFromPhysicalShift.h"

namespace itk::detail::plugin
{
/** For a B-spline transform, the base class maps 11^3 points twice for each parameter, and every pixel twice for each
 * step. This maps them in batches. The metric has two images of one dimension, and computes in double. */
template <typename TMetric>
class FastShiftEstimator final : public RegistrationParameterScalesFromPhysicalShift<TMetric>
{
public:
  using Stock = RegistrationParameterScalesFromPhysicalShift<TMetric>;
  using Pointer = SmartPointer<FastShiftEstimator>;

  itkFactorylessNewMacro(FastShiftEstimator);

private:
  using Points = std::vector<typename Stock::VirtualPointType>;
  static constexpr unsigned int Dimension = TMetric::VirtualDimension;

  /** The base class takes the least shift that is not zero for a scale. Below this one, round-off would show in that.
   */
  static constexpr double LeastTrustedShift = 1e-6;

  typename Stock::MovingTransformType &
  GetMoved()
  {
    const TMetric & metric = *this->m_Metric;
    return const_cast<typename Stock::MovingTransformType &>(
      *(this->GetTransformForward() ? metric.GetMovingTransform() : metric.GetFixedTransform()));
  }

  Points
  MapSamples()
  {
    Points     points = this->m_SamplePoints;
    const auto row = ginterp::detail::OutputBuffer::Dense(points.data(),
                                                          ginterp::detail::ScalarType::Float64,
                                                          { {}, { static_cast<std::int64_t>(points.size()), 1, 1, 1 } },
                                                          Dimension);
    MovePoints(row.ReadOnly(), MappingOf(this->GetMoved(), ginterp::detail::Rules::ItkExactly), row, m_Executor);
    return points;
  }

  /** Returns the largest. */
  double
  FindShifts(const Points & before, const typename Stock::ParametersType & step, typename Stock::ScalesType & shifts)
  {
    auto &                               transform = this->GetMoved();
    const typename Stock::ParametersType parameters = transform.GetParameters();
    this->UpdateTransformParameters(step);
    const Points after = this->MapSamples();
    transform.SetParameters(parameters);

    shifts.SetSize(before.size());
    std::transform(before.begin(), before.end(), after.begin(), shifts.begin(), [](const auto & a, const auto & b) {
      return a.EuclideanDistanceTo(b);
    });
    return shifts.max_value();
  }

  /** False if round-off would decide. A far longer step tells no shift from one that is too small to see. */
  bool
  FindTrustedShifts(const typename Stock::ParametersType & step, typename Stock::ScalesType & shifts)
  {
    constexpr double magnification = 1e12;
    const Points     before = this->MapSamples();
    if (const double largest = this->FindShifts(before, step, shifts); largest > 0)
    {
      return largest >= LeastTrustedShift;
    }
    typename Stock::ParametersType longStep = step;
    longStep *= magnification;
    return this->FindShifts(before, longStep, shifts) == 0;
  }

  void
  ComputeSampleShifts(const typename Stock::ParametersType & step, typename Stock::ScalesType & shifts) override
  {
    bool         found = false;
    const char * obstacle = this->TransformHasLocalSupportForScalesEstimation() ? "" : "it maps only a few points";
    Replaces(typeid(Stock), obstacle, [&] { found = this->FindTrustedShifts(step, shifts); });
    if (!found)
    {
      Stock::ComputeSampleShifts(step, shifts);
    }
  }

  ginterp::detail::Executor m_Executor{ MakeExecutor() };
};
} // namespace itk::detail::plugin

#endif
