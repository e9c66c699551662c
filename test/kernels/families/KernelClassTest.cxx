#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelChecks.h"
#include "kernels/families/ClassEquations.h"

#include <random>

namespace ginterp::test
{
namespace
{
std::vector<KernelClass>
SmallClasses()
{
  std::vector<KernelClass> classes;
  for (int n = 0; n <= 6; ++n)
  {
    for (int w = 1; w <= 6; ++w)
    {
      for (int r = -1; r < n; ++r)
      {
        for (int l = 0; l <= std::min(w, n + 1); ++l)
        {
          classes.push_back({ n, w, r, l });
        }
      }
    }
  }
  return classes;
}

void
CheckBasis(const KernelClass & wanted, Symmetry symmetry, std::size_t dimension, std::mt19937 & random)
{
  const KernelBasis basis(wanted, symmetry);
  ASSERT_EQ(basis.GetFunctions().size(), dimension);
  std::vector<double> coefficients(dimension);
  for (double & coefficient : coefficients)
  {
    coefficient = std::uniform_real_distribution<>(0.5, 1.5)(random);
  }
  const Kernel      kernel = basis.Combine(coefficients);
  const KernelClass found = Classify(kernel);
  EXPECT_TRUE(found.degree <= wanted.degree && found.support <= wanted.support &&
              found.regularity >= wanted.regularity && found.order >= wanted.order)
    << found;
  EXPECT_TRUE(symmetry == Symmetry::Any || kernel.IsSymmetric());
  const std::vector<double> recovered = basis.Decompose(kernel); // so the functions are independent
  for (std::size_t i = 0; i < dimension; ++i)
  {
    EXPECT_NEAR(recovered[i], coefficients[i], 1e-10);
  }
}

TEST(KernelClass, TheBasisSpansExactlyTheSolutionsOfTheConditions)
{
  std::mt19937 random(2);
  const auto   classes = SmallClasses();
  ASSERT_EQ(classes.size(), 686U);
  for (const KernelClass & wanted : classes)
  {
    SCOPED_TRACE(detail::NameOfClass(wanted));
    detail::ClassEquations equations(wanted);
    const std::size_t      dimension = equations.Solve().value().directions.size();
    if (dimension == 0)
    {
      EXPECT_REFUSED(KernelBasis{ wanted }, "is empty");
      continue;
    }
    EXPECT_EQ(CountParameters(wanted), static_cast<int>(dimension));
    CheckBasis(wanted, Symmetry::Any, dimension, random);
    CheckBasis(wanted, Symmetry::Symmetric, equations.RequireSymmetry().Solve().value().directions.size(), random);
  }
}

TEST(KernelClass, TheLargestClassesKeepTheirPrecision)
{
  std::mt19937 random(3);
  for (const KernelClass & wanted : { KernelClass{ 15, 16, 13, 3 }, { 15, 16, -1, 16 }, { 15, 8, 5, 3 } })
  {
    CheckBasis(wanted, Symmetry::Any, CountParameters(wanted), random);
  }
}

TEST(KernelClass, GammaIsPositiveWithUnitIntegral)
{
  for (int n = 1; n <= 6; ++n)
  {
    for (int k = 1; k <= n; ++k)
    {
      for (int m = -1; m <= 2; ++m)
      {
        const Kernel gamma = MakeGamma(k, n, m);
        EXPECT_EQ(Classify(gamma), (KernelClass{ n + m + 1, n + m + 1, n - k + m, m + 1 }));
        EXPECT_NEAR(FrequencyResponse(gamma, 0).real(), 1, 1e-14);
        for (int i = 0; i < 20; ++i)
        {
          EXPECT_GT(gamma.Evaluate((i - 9.5) / 20 * gamma.GetSupport()), 0);
        }
      }
    }
  }
  EXPECT_EQ(MakeGamma(1, 1).GetPieces(), (Kernel::Pieces{ { 2, -2 } }));
  EXPECT_REFUSED(MakeGamma(3, 2), "from 1 to 2");
}

TEST(KernelClass, AnEmptyClassNamesTheViolatedCondition)
{
  EXPECT_REFUSED(CountParameters({ 5, 3, 0, 4 }), "W >= L");
  EXPECT_REFUSED(CountParameters({ 2, 4, 0, 4 }), "N >= L - 1");
  EXPECT_REFUSED(CountParameters({ 3, 4, 3, 2 }), "N >= R + 1");
  EXPECT_REFUSED(CountParameters({ 3, 3, 2, 1 }), "(N - R)(W - L) + L - R - 1 >= 1");
  EXPECT_REFUSED(CountParameters({ 3, 1000000, 0, 1 }), "support");
}

TEST(KernelClass, DecomposesOnlyItsOwnKernels)
{
  const KernelBasis wide({ 3, 6, 0, 2 }, Symmetry::Symmetric);
  const Kernel      padded = wide.Combine(wide.Decompose(MakeKeys()));
  EXPECT_LT(Distance(padded, MakeKeys()), 1e-14);
  EXPECT_REFUSED(wide.Decompose(MakeBSpline(2)), "half a sample");
  EXPECT_REFUSED(wide.Decompose(MakeBSpline(5)), "no combination");
  EXPECT_REFUSED(wide.Decompose(MakeKeys(-1)), "no combination");
  EXPECT_REFUSED(wide.Decompose(MakeMOMS(3, { 1, 0.1 })), "no combination");
  EXPECT_REFUSED(KernelBasis({ 3, 4, 1, 3 }).Combine({ 1 }), "b(0,0) c(0,0) c(1,0)");
  EXPECT_EQ(Classify(Kernel::FromPieces({ {}, { 0, 1 }, { 1, -1 }, {} })), (KernelClass{ 1, 2, 0, 2 }));
}

TEST(KernelClass, FindsTheInterpolatingMembers)
{
  const Interpolators keys = FindInterpolators({ 3, 4, 1, 3 }, Symmetry::Any);
  EXPECT_EQ(keys.member, MakeKeys());
  EXPECT_TRUE(keys.directions.empty());

  // With order 1, Keys' parameter is free.
  const Interpolators family = FindInterpolators({ 3, 4, 1, 1 });
  ASSERT_EQ(family.directions.size(), 1U);
  const Kernel & direction = family.directions[0];
  const double   share = (-0.75 - family.member.Evaluate(1, 1)) / direction.Evaluate(1, 1);
  for (const double x : { 0.2, 0.9, 1.4 })
  {
    EXPECT_NEAR(family.member.Evaluate(x) + share * direction.Evaluate(x), MakeKeys(-0.75).Evaluate(x), 1e-14);
  }
  EXPECT_REFUSED(FindInterpolators({ 3, 4, 2, 4 }), "no symmetric interpolating kernel");
}
} // namespace
} // namespace ginterp::test
