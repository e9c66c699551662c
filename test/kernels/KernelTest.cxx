#include "ginterp/KernelFamilies.h"
#include "kernels/KernelChecks.h"
#include "kernels/KernelReference.h"
#include "kernels/RecursiveFilter.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <future>
#include <random>

namespace ginterp::test
{
namespace
{
/** sum_k (x - k)^p phi(x - k). A kernel reproduces the polynomials below degree L if this is constant for p < L. */
double
Moment(const Kernel & kernel, int p, double x)
{
  double sum = 0;
  for (int k = -9; k <= 9; ++k)
  {
    sum += std::pow(x - k, p) * kernel.Evaluate(x - k);
  }
  return sum;
}

TEST(Catalogue, MatchesTheExactValuesAndPoles)
{
  for (const KernelReference & reference : KernelReferences)
  {
    SCOPED_TRACE(reference.name);
    const Kernel kernel = Kernel::FromName(reference.name);
    EXPECT_EQ(Classify(kernel), reference.kernelClass);
    const double positions[] = { 0.25, 0.5, 0.75, 1.3 };
    for (int i = 0; i < 4; ++i)
    {
      EXPECT_NEAR(kernel.Evaluate(positions[i]), reference.values[i], 2e-15); // the table has 15 digits
      EXPECT_NEAR(kernel.Evaluate(-positions[i]), reference.values[i], 2e-15);
    }
    const auto poles = kernel.GetPoles();
    ASSERT_EQ(poles.size(), reference.poles.size());
    for (std::size_t i = 0; i < poles.size(); ++i)
    {
      EXPECT_NEAR(poles[i].real(), reference.poles[i], 1e-13);
      EXPECT_EQ(poles[i].imag(), 0);
    }
  }
}

TEST(Catalogue, EachKernelReproducesPolynomialsBelowItsOrderAndNotAtIt)
{
  for (const std::string & name : Kernel::GetNames())
  {
    SCOPED_TRACE(name);
    const Kernel kernel = Kernel::FromName(name);
    EXPECT_TRUE(kernel.IsSymmetric());
    ASSERT_GE(kernel.GetOrder(), 1);
    EXPECT_NEAR(Moment(kernel, 0, 0.3), 1, 1e-14);
    for (int p = 0; p <= kernel.GetOrder(); ++p)
    {
      double spread = 0;
      for (const double x : { 0.05, 0.2, 0.45, 0.7 })
      {
        spread = Worse(spread, std::abs(Moment(kernel, p, x) - Moment(kernel, p, 0.35)));
      }
      // The terms reach 1e5 at degree 11, and their round-off 1e-9. The smallest true spread, in omoms11, is 1e-7.
      EXPECT_EQ(spread > 1e-14 * std::pow(3.5, p), p == kernel.GetOrder()) << "degree " << p << ": " << spread;
    }
  }
}

TEST(Catalogue, FamiliesKeepTheirClassUpToTheHighestDegree)
{
  for (int n = 0; n <= Kernel::MaximumDegree; ++n)
  {
    EXPECT_EQ(Classify(MakeBSpline(n)), (KernelClass{ n, n + 1, n - 1, n + 1 }));
    EXPECT_EQ(Classify(MakeOMOMS(n)), (KernelClass{ n, n + 1, n % 2 - 1, n + 1 }));
    EXPECT_EQ(Classify(MakeSOMOMS(n)), (KernelClass{ n, n + 1, std::min(n - 1, 1 + n % 2), n + 1 }));
    EXPECT_TRUE(MakeIMOMS(n).IsInterpolating()) << n;
    EXPECT_LT(Distance(MakeBestMOMS(n + 1, -1), MakeOMOMS(n)), 1e-14) << n; // a solved system against a recurrence
    EXPECT_EQ(MakeBestMOMS(n + 1, n - 1), MakeBSpline(n));
  }
  for (const int w : { 3, 4, 5, 8, 11, 12 })
  {
    EXPECT_EQ(Classify(MakeWWW(w)), (KernelClass{ w, w, w - 2, 2 - w % 2 }));
  }
}

TEST(Catalogue, InterpolatingKernelsWeighTheSamplesExactly)
{
  int count = 0;
  for (const std::string & name : Kernel::GetNames())
  {
    if (const Kernel kernel = Kernel::FromName(name); kernel.IsInterpolating())
    {
      ++count;
      for (int k = -8; k <= 8; ++k)
      {
        EXPECT_EQ(kernel.Evaluate(k), k == 0 ? 1 : 0) << name << " at " << k;
      }
      const auto & prefilter = detail::PrefilterOf(kernel);
      EXPECT_TRUE(prefilter.gain == 1 && prefilter.shift == 0 && prefilter.Poles().empty()) << name;
    }
  }
  EXPECT_GT(count, 35);
}

TEST(Catalogue, IgnoresCaseAndSuggestsTheNearestName)
{
  EXPECT_EQ(Kernel::FromName("OMoms3"), Kernel());
  EXPECT_EQ(Kernel::FromName("LINEAR").GetName(), "linear");
  EXPECT_EQ(Kernel::FromName("linear"), Kernel::FromName("bspline1"));
  EXPECT_NE(Kernel::FromName("nearest"), Kernel::FromName("bspline0"));
  EXPECT_REFUSED(Kernel::FromName("lancos3"), "'lanczos3'");
  EXPECT_REFUSED(Kernel::FromName("BSpline"), "'bspline3'");
  EXPECT_REFUSED(Kernel::FromName("two\nlines" + std::string(100000, 'x')), "Unknown kernel 'two?lines");
  EXPECT_REFUSED(Kernel::FromName(""), "Unknown kernel");
}

TEST(Catalogue, ThreadsShareOneCopy)
{
  const auto find = [] { return &Kernel::FromName("www9").GetPieces(); };
  auto       other = std::async(std::launch::async, find);
  EXPECT_EQ(find(), other.get());
}

TEST(Families, LanczosFollowsItsNormalisedFormula)
{
  for (int radius = 2; radius <= 8; ++radius)
  {
    const auto   raw = [&](double x) { return std::abs(x) < radius ? detail::Sinc(x) * detail::Sinc(x / radius) : 0; };
    const Kernel kernel = MakeLanczos(radius);
    for (int i = 0; i < 50 * radius; ++i)
    {
      double sum = 0;
      for (int k = -20; k <= 20; ++k)
      {
        sum += raw(i / 50.0 + k);
      }
      EXPECT_NEAR(kernel.Evaluate(i / 50.0), raw(i / 50.0) / sum, 1e-4) << radius;
    }
  }
}

TEST(Families, KeysFollowsItsFormula)
{
  const double a = -0.75;
  const Kernel kernel = MakeKeys(a);
  EXPECT_NEAR(kernel.Evaluate(-0.3), (a + 2) * 0.027 - (a + 3) * 0.09 + 1, 1e-15);
  EXPECT_NEAR(kernel.Evaluate(1.5), a * (3.375 - 5 * 2.25 + 8 * 1.5 - 4), 1e-15);
  EXPECT_EQ(Classify(kernel), (KernelClass{ 3, 4, 1, 1 }));
}

TEST(Families, MomsIsTheSumOfDerivatives)
{
  const Kernel spline = MakeBSpline(3);
  const Kernel kernel = MakeMOMS(3, { 1, 0.1, 0.02 });
  for (const double x : { -1.7, -0.2, 0.6, 1.1 })
  {
    EXPECT_NEAR(
      kernel.Evaluate(x), spline.Evaluate(x) + 0.1 * spline.Evaluate(x, 1) + 0.02 * spline.Evaluate(x, 2), 1e-15);
  }
  EXPECT_FALSE(kernel.IsSymmetric());
  EXPECT_NEAR(GetMOMSLambda(kernel)[1], 0.1, 1e-16);
  EXPECT_NEAR(GetMOMSLambda(MakeSOMOMS(7))[4], 269.0 / 1736280, 1e-18);
  EXPECT_REFUSED(GetMOMSLambda(MakeKeys()), "not a MOMS");
  EXPECT_REFUSED(MakeMOMS(3, { 0.02 }), "start with 1");
  EXPECT_REFUSED(MakeMOMS(1, { 1, 0, 0 }), "number of terms");
  EXPECT_REFUSED(MakeBestMOMS(4, 3), "from -1 to 2");
  EXPECT_REFUSED(MakeBSpline(16), "from 0 to 15");
}

TEST(Kernel, TakesTheMeanAtAJumpAndVanishesOutside)
{
  const Kernel linear = Kernel::FromName("linear");
  EXPECT_EQ(MakeBSpline(0).Evaluate(-0.5), 0.5);
  EXPECT_EQ(linear.Evaluate(0, 1), 0);
  EXPECT_EQ(linear.Evaluate(1, 1), -0.5);
  EXPECT_EQ(linear.Evaluate(0.5, 2), 0);
  EXPECT_EQ(linear.Evaluate(-HUGE_VAL), 0);
  EXPECT_TRUE(std::isnan(linear.Evaluate(NAN)));
}

TEST(Kernel, RefusesImpossiblePieces)
{
  EXPECT_REFUSED(Kernel::FromPieces({}), "support");
  EXPECT_REFUSED(Kernel::FromPieces(Kernel::Pieces(17, { 1.0 })), "support");
  EXPECT_REFUSED(Kernel::FromPieces({ std::vector<double>(17, 1.0) }), "degree");
  EXPECT_REFUSED(Kernel::FromPieces({ { 0.0, 0.0 }, {} }), "zero");
  EXPECT_REFUSED(Kernel::FromPieces({ { 1.0, NAN } }), "coefficient");
}

TEST(Prefilter, InvertsAnyStableSequence)
{
  std::mt19937                     random(1);
  std::uniform_real_distribution<> uniform(-1, 1);
  std::vector<std::vector<double>> cases{ { 2.0 }, { 0, 1, 3, 0 }, { 1, 4, 4 }, { 1, 8, 18, 8, 1 }, { 1, 1, 5, 1, 1 } };
  while (cases.size() < 200)
  {
    cases.emplace_back(2 + cases.size() % 9);
    std::generate(cases.back().begin(), cases.back().end(), [&] { return uniform(random); });
  }
  int withComplexPoles = 0;
  for (std::size_t n = 0; n < cases.size(); ++n)
  {
    const auto & taps = cases[n];
    const int    first = static_cast<int>(n % 5) - 3;
    if (n >= 5 && IsRefused([&] { detail::InvertSequence(taps, first); }, "unit circle"))
    {
      continue;
    }
    const auto filter = detail::InvertSequence(taps, first);
    const auto q = filter.ImpulseResponse(40);
    withComplexPoles += !filter.causal.empty() && filter.causal[0].a2 != 0 ? 1 : 0;
    for (int k = -20; k <= 20; ++k)
    {
      double sum = 0;
      for (int i = 0; i < static_cast<int>(taps.size()); ++i)
      {
        sum += taps[i] * q[40 + k - first - i];
      }
      ASSERT_NEAR(sum, k == 0 ? 1 : 0, 1e-11) << "case " << n;
    }
  }
  EXPECT_GT(withComplexPoles, 30);
}

TEST(Prefilter, HorizonAndNoiseGainMatchTheClosedForm)
{
  // The cubic B-spline's inverse is sqrt(3) z^|k|, with z = sqrt(3) - 2.
  const double z = 2 - std::sqrt(3.0);
  const auto   filter = detail::PrefilterOf(MakeBSpline(3));
  EXPECT_NEAR(filter.NoiseGain(), std::sqrt(3 * (1 + z * z) / (1 - z * z)), 1e-12);
  for (const double tolerance : { 1e-2, 1e-7, 1e-16 })
  {
    EXPECT_EQ(filter.Horizon(tolerance), std::floor(std::log(tolerance * (1 - z) / std::sqrt(12.0)) / std::log(z)));
  }
}

TEST(Prefilter, RefusesPolesOnOrNearTheUnitCircle)
{
  EXPECT_REFUSED(detail::InvertSequence({ 1, 1, 1 }, -1), "0.667 pi");
  EXPECT_REFUSED(detail::InvertSequence({ 1, 0.995 }, 0), "radius 0.995");
  EXPECT_REFUSED(detail::InvertSequence({ 1, 10, 45, 120, 210, 252, 210, 120, 45, 10, 1 }, 0), "unit circle");
  EXPECT_REFUSED(detail::InvertSequence({ 0, 0 }, 0), "all zero");
  const Kernel unstable = MakeMOMS(3, { 1, 0, 1.0 / 12 }); // samples 1/4, 1/2, 1/4
  EXPECT_EQ(unstable.GetOrder(), 4);
  EXPECT_REFUSED(unstable.GetPoles(), "unit circle");
}
} // namespace
} // namespace ginterp::test
