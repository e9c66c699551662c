#include "benchmark/Harness.h"
#include "benchmark/Scenes.h"
#include "itkGeneralizedInterpolateImageFunction.h"

#include "itkBSplineInterpolateImageFunction.h"

#include <benchmark/benchmark.h>

namespace ginterp::bench
{
namespace
{
using Ours = itk::GeneralizedInterpolateImageFunction<FloatVolume>;
using Spline = itk::BSplineInterpolateImageFunction<FloatVolume>;
using Point = FloatVolume::PointType;

/** A million points within the brain, in the scan order of a rotated grid. So milliseconds are nanoseconds a point. */
const std::vector<Point> &
Points()
{
  static const auto points = [] {
    const auto         rotation = Rotation(*Brain());
    std::vector<Point> all;
    for (itk::OffsetValueType i = Brain()->ComputeOffset({ 0, 0, 75 }); all.size() < 1000000; ++i)
    {
      const Point point =
        rotation->TransformPoint(Brain()->TransformIndexToPhysicalPoint<double>(Brain()->ComputeIndex(i)));
      if (Brain()->GetBufferedRegion().IsInside(Brain()->TransformPhysicalPointToIndex(point)))
      {
        all.push_back(point);
      }
    }
    return all;
  }();
  return points;
}

/** `extra` is the thread's number for ITK's class, which then allocates nothing. */
template <typename TMake, typename... TExtra>
void
AddPointTimings(const std::string & name, TMake make, TExtra... extra)
{
  AddTiming("point-value/" + name, [=] {
    return [=, interpolator = make(), &points = Points()] {
      for (const Point & point : points)
      {
        benchmark::DoNotOptimize(interpolator->Evaluate(point, extra...));
      }
    };
  });
  AddTiming("point-gradient/" + name, [=] {
    return [=, interpolator = make(), &points = Points()] {
      for (const Point & point : points)
      {
        double                    value{};
        Ours::CovariantVectorType gradient;
        interpolator->EvaluateValueAndDerivative(point, value, gradient, extra...);
        benchmark::DoNotOptimize(value);
        benchmark::DoNotOptimize(gradient);
      }
    };
  });
}

void
AddPoints()
{
  const auto makeSpline = [] {
    static const Spline::Pointer spline = Spline::New();
    spline->SetInputImage(Brain());
    return spline;
  };
  AddPointTimings("itk-bspline3", makeSpline, itk::ThreadIdType{});
  for (const std::string kernel : { "omoms3", "wideband4", "lowbias4" })
  {
    const auto make = [kernel] {
      auto interpolator = Ours::New();
      interpolator->SetKernel(Kernel::FromName(kernel));
      interpolator->SetInputImage(Brain());
      return interpolator;
    };
    AddPointTimings(kernel, make);
    AddTiming("point-list/" + kernel, [make] {
      return [interpolator = make(), &points = Points(), values = std::vector<double>(Points().size())]() mutable {
        interpolator->EvaluateAtPoints(points, values);
      };
    });
    AddRatio("point-value/" + kernel, "point-value/itk-bspline3", 8);
    AddRatio("point-list/" + kernel, "point-value/itk-bspline3", 8);
    AddRatio("point-gradient/" + kernel, "point-gradient/itk-bspline3", 12);
  }
}

[[maybe_unused]] const bool PointRegistered = (AddPoints(), true);
} // namespace
} // namespace ginterp::bench
