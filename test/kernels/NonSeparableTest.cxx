#include "ginterp/OptimizedKernel.h"
#include "engine/prefilter/NonSeparableCoefficients.h"
#include "kernels/KernelChecks.h"
#include "support/Volume.h"

namespace ginterp::test
{
namespace
{
NonSeparableKernel
Product(const Kernel & across, const Kernel & down)
{
  std::vector<double> coefficients;
  for (const auto & row : down.GetPieces())
  {
    for (const auto & column : across.GetPieces())
    {
      for (const double q : row)
      {
        for (const double p : column)
        {
          coefficients.push_back(p * q);
        }
      }
    }
  }
  return { across.GetSupport(), across.GetDegree(), coefficients };
}

/** Stripes along a diagonal, a little above the Nyquist frequency of every second sample. */
Volume<double>
Stripes(std::int64_t side, double step)
{
  Volume<double> image(Shape(side, side));
  for (std::int64_t y = 0; y < side; ++y)
  {
    for (std::int64_t x = 0; x < side; ++x)
    {
      image({ x, y }) = std::sin(step * (1.75 * x + 0.9 * y));
    }
  }
  return image;
}

const NonSeparableKernel &
StripeKernel()
{
  static const auto kernel =
    OptimizeNonSeparable({ Stripes(128, 1).values, { 128, 128 } }, 2, { 4, { 0.2, 0.6, 0.2 } });
  return kernel;
}

template <typename T>
Volume<T>
Warped(ResampleJob                job,
       const NonSeparableKernel & kernel,
       const Volume<T> &          input,
       const Executor &           executor = Executor())
{
  job.nonSeparable = kernel;
  return Resampled<T>(job, input, executor);
}

TEST(NonSeparable, AProductKernelAgreesWithTheSeparableEngine)
{
  const Kernel spline = Kernel::FromName("bspline3");
  const auto   product = Product(Kernel(), spline);
  for (const Box & box : { Box{ { 5, -3 }, { 150, 9, 1, 1 } }, Shape(2, 1), Shape(1, 140) })
  {
    for (const Boundary boundary : AllBoundaries)
    {
      const auto  input = Noise<double>(box, 1, 2);
      ResampleJob job = ShiftJob(box, { 2.3, -1.6 }, { { Kernel(), spline }, boundary });
      job.extend = true;
      EXPECT_LT(LargestDifference(Warped(job, product, input).values, Resampled<double>(job, input).values), 1e-11)
        << boundary;
    }
  }
}

TEST(NonSeparable, PassesThroughTheSamplesWhateverTheKernelsSymmetry)
{
  const auto         input = Noise<double>(Shape(140, 20));
  const TrainingData data{ input.values, { 140, 20 } };
  const auto kernel = OptimizeNonSeparable(data, 2, { 4, { 0.05, 0.1, 0.01, 0.12, 0.6, 0.08, 0.0, 0.11, 0.03 } });
  for (const Boundary boundary : AllBoundaries)
  {
    // Just off the samples, so that the coefficients are used.
    const NonSeparableCoefficients function(input.In(), kernel, boundary, Executor());
    double                         largest = 0;
    ForEachIndex(input.box, [&](const Index & index) {
      largest = Worse(largest, std::abs(function.Evaluate(index[0] + 1e-9, index[1] - 1e-9) - input(index)));
    });
    EXPECT_LT(largest, 1e-6) << boundary;
  }
}

TEST(NonSeparable, RestoresStripesThatTheDefaultKernelAliases)
{
  const auto  truth = Stripes(128, 1);
  ResampleJob job;
  job.input.box = Shape(64, 64);
  job.input.spacing = { 2, 2, 1, 1 };
  job.output.box = { { 40, 40 }, { 48, 48, 1, 1 } };
  const auto rmsError = [&](const Volume<double> & result) {
    double sum = 0;
    ForEachIndex(result.box, [&](const Index & index) { sum += std::pow(result(index) - truth(index), 2); });
    return std::sqrt(sum / result.box.Count());
  };
  EXPECT_LT(rmsError(Warped(job, StripeKernel(), Stripes(64, 2))), 0.01);
  EXPECT_GT(rmsError(Resampled<double>(job, Stripes(64, 2))), 0.5);
}

TEST(NonSeparable, KeepsTheEnginesPromises)
{
  const Box   box = Shape(150, 130);
  ResampleJob job = ShiftJob(box, { 0.4, 0.3 });
  const auto  noise = Noise<double>(box);
  EXPECT_EQ(Warped(job, StripeKernel(), noise, Threads(3)).values, Warped(job, StripeKernel(), noise).values);

  const auto bytes = Noise<std::uint8_t>(box, 256);
  EXPECT_EQ(Warped(ShiftJob(box, {}), StripeKernel(), bytes).values, bytes.values);

  Volume<double> ones(box, 1);
  ones({ 70, 70 }) = HUGE_VAL;
  const auto spoiled = Warped(job, StripeKernel(), ones).values;
  EXPECT_EQ(std::count_if(spoiled.begin(), spoiled.end(), [](double v) { return !(std::abs(v - 1) < 1e-9); }), 16);

  Volume<std::uint8_t> mask(box, 1);
  mask({ 70, 70 }) = 0;
  job.mask = mask.In();
  job.fill = { 1 };
  EXPECT_LT(LargestDifference(Warped(job, StripeKernel(), ones).values, Volume<double>(box, 1).values), 1e-9);

  job.ranges = ValueRangesOf(noise.In(), job.mask);
  const auto clamped = Warped(job, StripeKernel(), noise).values;
  EXPECT_GE(*std::min_element(clamped.begin(), clamped.end()), 0);
}

TEST(NonSeparable, RefusesWhatItCannotDo)
{
  ResampleJob job = ShiftJob(Shape(4, 4, 4), { 0.5 });
  EXPECT_REFUSED(Warped(job, StripeKernel(), Noise<float>(Shape(4, 4, 4))), "2-D images");
  EXPECT_REFUSED(NonSeparableKernel(2, 0, { 1, 1, 1, 1 }), "unstable");
  EXPECT_REFUSED(NonSeparableKernel(2, 0, { 0, 0, 0, 0 }), "unstable");
  EXPECT_REFUSED(NonSeparableKernel(2, 1, { 1 }), "16 coefficients");
}
} // namespace
} // namespace ginterp::test
