// Projections against a dense solve and against the error kernel of Blu, Thevenaz and Unser.
#include "ginterp/KernelAnalysis.h"
#include "ginterp/detail/resize/FunctionProjection.h"
#include "numerics/Numerics.h"
#include "support/EveryTarget.h"
#include "support/PlainInterpolator.h"

#include <numeric>

namespace ginterp::test
{
namespace
{
using Function = std::function<double(double)>;

/** The job that reads a line at origin + j * step. */
ResampleJob
LineJob(std::int64_t size, std::int64_t count, double origin, double step, const Model & model)
{
  ResampleJob job = ShiftJob(Shape(size), {}, model);
  job.output.box = Shape(count);
  job.transform = Mapping(Affine{ { { { step }, { 0, 1 }, { 0, 0, 1 }, { 0, 0, 0, 1 } } }, { origin } });
  job.extend = true;
  return job;
}

template <typename T>
Volume<T>
Resized(ResampleJob job, ResizeMethod method, const Volume<T> & input)
{
  job.method = method;
  return Resampled<T>(job, input);
}

/** Gaussian elimination on rows that end with their right-hand side. Gram matrices need no pivoting. */
std::vector<double>
Solve(std::vector<std::vector<double>> rows)
{
  const std::size_t n = rows.size();
  for (std::size_t i = 0; i < n; ++i)
  {
    for (std::size_t j = i + 1; j < n; ++j)
    {
      const double factor = rows[j][i] / rows[i][i];
      for (std::size_t k = i; factor != 0 && k <= n; ++k)
      {
        rows[j][k] -= factor * rows[i][k];
      }
    }
  }
  std::vector<double> x(n);
  for (std::size_t i = n; i-- > 0;)
  {
    x[i] = (rows[i][n] - std::inner_product(x.begin(), x.end(), rows[i].begin(), 0.0)) / rows[i][i];
  }
  return x;
}

/** g(0) ... g(count-1) for the g = sum d[j] phi(u - j) whose difference from f is orthogonal to each psi(u - j).
 * The unknowns run so far beyond that their ends do not matter. `knots` are those of f. */
std::vector<double>
DenseFit(const Function & f, std::vector<double> knots, const Kernel & phi, const Kernel & psi, int count, int beyond)
{
  const int n = count + 2 * beyond;
  for (int half = -2 * beyond; half <= 2 * (count + beyond - 1); ++half)
  {
    knots.push_back(half / 2.0);
  }
  std::sort(knots.begin(), knots.end());
  const auto  rule = GaussRule(phi.GetDegree() + 1);
  std::vector rows(n, std::vector<double>(n + 1));
  for (std::size_t i = 1; i < knots.size(); ++i)
  {
    for (const auto & [t, weight] : rule)
    {
      const double u = knots[i - 1] + t * (knots[i] - knots[i - 1]);
      const int    first = std::max(0, static_cast<int>(u + beyond) - phi.GetSupport() / 2 - 1);
      const int    end = std::min(n, first + phi.GetSupport() + 3);
      const double value = f(u);
      for (int k = first; k < end; ++k)
      {
        const double test = weight * (knots[i] - knots[i - 1]) * psi.Evaluate(u + beyond - k);
        rows[k][n] += test * value;
        for (int j = first; test != 0 && j < end; ++j)
        {
          rows[k][j] += test * phi.Evaluate(u + beyond - j);
        }
      }
    }
  }
  const std::vector<double> d = Solve(rows);
  std::vector<double>       samples(count);
  for (int i = 0; i < count; ++i)
  {
    for (int j = 0; j < n; ++j)
    {
      samples[i] += d[j] * phi.Evaluate(i + beyond - j);
    }
  }
  return samples;
}

void
ExpectDenseFit(const Kernel & kernel, Boundary boundary, double step, ResizeMethod method, int beyond)
{
  SCOPED_TRACE(::testing::Message() << kernel << ' ' << boundary << ' ' << step << ' ' << method);
  constexpr int           count = 5;
  const double            origin = step < 0 ? 15.3 : 0.2;
  const auto              input = Noise<double>(Shape(17));
  const ResampleJob       job = LineJob(17, count, origin, step, ModelOf(kernel, boundary));
  const PlainInterpolator plain(input, job.model);

  std::vector<double> knots;
  for (int k = -400; k <= 400; ++k)
  {
    if (const double u = (k + kernel.GetSupport() / 2.0 - origin) / step; u > -beyond && u < count + beyond - 1)
    {
      knots.push_back(u);
    }
  }
  const Kernel psi = method == ResizeMethod::Oblique ? Kernel::FromName("linear") : kernel;
  const auto   expected =
    DenseFit([&](double u) { return plain({ origin + u * step }); }, knots, kernel, psi, count, beyond);
  Volume<float> floats(input.box);
  std::copy(input.values.begin(), input.values.end(), floats.values.begin());
  ForEveryTarget([&] {
    EXPECT_LT(LargestDifference(Resized(job, method, input).values, expected), 1e-8); // what `beyond` leaves
    EXPECT_LT(LargestDifference(Resized(job, method, floats).values, expected), 5e-6);
  });
}

/** The mean square of the samples' interpolant minus f, over [first, first + 20]. */
double
MeanSquareError(const Volume<double> & samples, const Model & model, const Function & f, int first)
{
  const Reader reader = ReaderOf(samples.In(), model);
  double       sum = 0;
  for (const auto & [t, weight] : GaussRule(10))
  {
    for (int k = first; k < first + 20; ++k)
    {
      const double value = ValueAt(reader, { k + t });
      sum += weight * std::pow(value - f(k + t), 2);
    }
  }
  return sum / 20;
}

Volume<double>
Projected(const FunctionProjection & projection, const Executor & executor = Executor())
{
  Volume<double> samples(projection.grid.box);
  Project(projection, samples.Out(), executor);
  return samples;
}

/** The squared error that projecting a sinusoid of unit power leaves; it has whole periods in 20 samples. */
double
ErrorOnSinusoid(const std::string & name, double omega)
{
  const Function wave = [omega](double x) { return std::sqrt(2.0) * std::cos(omega * x + 0.3); };
  const Model    model = ModelOf(name, Boundary::Periodic);
  return MeanSquareError(
    Projected({ [&](const Vector & x) { return wave(x[0]); }, { Shape(20) }, model }), model, wave, 0);
}
} // namespace

TEST(Projection, EqualsADenseSolve)
{
  for (const Boundary boundary : AllBoundaries)
  {
    ExpectDenseFit(Kernel(), boundary, 1 / 0.37, ResizeMethod::LeastSquares, 40);
  }
  ExpectDenseFit(Kernel(), Boundary::Mirror, 0.61, ResizeMethod::LeastSquares, 40);
  ExpectDenseFit(Kernel(), Boundary::Reflect, -2.2, ResizeMethod::Oblique, 30);
  ExpectDenseFit(Kernel::FromName("linear"), Boundary::Clamp, 3, ResizeMethod::LeastSquares, 20);
  ExpectDenseFit(Kernel::FromName("omoms2"), Boundary::Mirror, 1.7, ResizeMethod::LeastSquares, 30);
  ExpectDenseFit(Kernel::FromName("keys"), Boundary::Periodic, -1.3, ResizeMethod::LeastSquares, 25);
  ExpectDenseFit(Kernel::FromName("bspline7"), Boundary::Mirror, 1.4, ResizeMethod::LeastSquares, 70);
  const Kernel lopsided = Kernel::FromPieces({ { 0, 0.1 }, { 0.1, 0.5 }, { 0.6, -0.3 }, { 0.3, -0.3 } });
  ExpectDenseFit(lopsided, Boundary::Mirror, -2.1, ResizeMethod::LeastSquares, 40);
}

TEST(Projection, OfTheBoxIsTheMeanOverEachPixel)
{
  const auto output =
    Resized(LineJob(6, 2, 1, 3, ModelOf("bspline0")), ResizeMethod::LeastSquares, Line<double>({ 1, 2, 6, 0, 0, 3 }));
  EXPECT_LT(LargestDifference(output.values, std::vector{ 3, 1 }), 1e-14);
}

TEST(Projection, LeavesTheLeastErrorOnSinusoids)
{
  for (const char * name : { "linear", "keys", "bspline3", "omoms3", "omoms5" })
  {
    for (const double omega : { 0.3 * Pi, 0.5 * Pi, 0.8 * Pi })
    {
      const double least = LeastSquaresError(Kernel::FromName(name), omega);
      EXPECT_NEAR(ErrorOnSinusoid(name, omega) / least, 1, 1e-4) << name << ' ' << omega;

      // Sampled 7.3 times more finely, the sinusoid is all but continuous.
      const Function wave = [omega](double x) { return std::sqrt(2.0) * std::cos(omega * x); };
      Volume<double> fine(Shape(1200));
      ForEachIndex(fine.box, [&](const Index & i) { fine(i) = wave(static_cast<double>(i[0]) / 7.3); });
      const auto coarse = Resized(LineJob(1200, 160, 0, 7.3, ModelOf(name)), ResizeMethod::LeastSquares, fine);
      EXPECT_NEAR(MeanSquareError(coarse, ModelOf(name), wave, 70) / least, 1, 5e-3) << name << ' ' << omega;
    }
  }
}

TEST(Projection, OmomsGainsWhatThePaperSays)
{
  EXPECT_NEAR(10 * std::log10(ErrorOnSinusoid("bspline3", Pi / 2) / ErrorOnSinusoid("omoms3", Pi / 2)), 5.84, 0.005);
}

TEST(Projection, KeepsAConstantWithEveryKernel)
{
  for (const std::string & name : Kernel::GetNames())
  {
    for (const ResizeMethod method : { ResizeMethod::LeastSquares, ResizeMethod::Oblique })
    {
      const auto ones = Resized(LineJob(9, 6, 0.2, 1.4, ModelOf(name)), method, Volume<float>(Shape(9), 1));
      EXPECT_LT(LargestDifference(ones.values, std::vector(6, 1)), 2e-6) << name << ' ' << method;
    }
  }
}

TEST(Projection, IsStableAtHighDegreeAndAFactorOf100)
{
  // Float must agree with double on noise, which is what an unstable method amplifies.
  const auto     noise = Noise<float>(Shape(1000));
  Volume<double> doubles(noise.box);
  std::copy(noise.values.begin(), noise.values.end(), doubles.values.begin());
  for (const char * name : { "bspline0", "linear", "omoms3", "omoms4", "omoms11", "imoms7", "lanczos5", "wideband6" })
  {
    for (const ResizeMethod method : { ResizeMethod::LeastSquares, ResizeMethod::Oblique })
    {
      const ResampleJob job = LineJob(1000, 10, 49.5, 100, ModelOf(name));
      const auto        ones = Resized(job, method, Volume<double>(noise.box, 1));
      EXPECT_LT(LargestDifference(ones.values, std::vector(10, 1)), 1e-8) << name << ' ' << method;
      EXPECT_LT(LargestDifference(Resized(job, method, noise).values, Resized(job, method, doubles).values), 5e-6)
        << name << ' ' << method;
    }
  }
}

TEST(Projection, UndoesAnEnlargementThatHoldsTheModel)
{
  // A spline of odd degree is one on any grid that includes its knots.
  const auto input = Noise<double>(Shape(12));
  for (const char * name : { "bspline3", "bspline11" })
  {
    const auto fine = Resized(LineJob(12, 1101, 0, 0.01, ModelOf(name)), ResizeMethod::Interpolation, input);
    for (const ResizeMethod method : { ResizeMethod::LeastSquares, ResizeMethod::Oblique })
    {
      EXPECT_LT(LargestDifference(Resized(LineJob(1101, 12, 0, 100, ModelOf(name)), method, fine).values, input.values),
                1e-9)
        << name << ' ' << method;
    }
  }
}

TEST(Projection, OfAFunctionInTheModelReturnsItsSamples)
{
  for (const Boundary boundary : { Boundary::Mirror, Boundary::Reflect, Boundary::Periodic })
  {
    for (const char * name : { "omoms3", "bspline2" })
    {
      const auto   samples = Noise<double>({ { 3, -2, 5, 0 }, { 5, 2, 1, 3 } });
      const Reader reader = ReaderOf(samples.In(), ModelOf(name, boundary));
      const Grid   grid{ samples.box, { 2, 1, 1, 1 }, { 10 } };
      const auto   function = [&](const Vector & x) {
        const double value = ValueAt(reader, { (x[0] - 10) / 2, x[1], x[2], x[3] });
        return value;
      };
      const FunctionProjection projection{ function, grid, reader.GetReading().model, 4 };
      const auto               output = Projected(projection);
      EXPECT_LT(LargestDifference(output.values, samples.values), 1e-11) << name << ' ' << boundary;
      EXPECT_EQ(Projected(projection, Threads(3)).values, output.values);
    }
  }
}

TEST(Projection, RefusesAMissingOrInfiniteFunction)
{
  EXPECT_THROW(Projected({ {}, { Shape(4) }, {} }), Error);
  EXPECT_THROW(Projected({ [](const Vector & x) { return std::log(x[0] - 1); }, { Shape(4) }, {} }), Error);
}
} // namespace ginterp::test
