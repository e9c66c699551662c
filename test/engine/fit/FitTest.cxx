#include "ginterp/detail/fit/SplineFit.h"
#include "support/EveryTarget.h"
#include "support/Volume.h"

namespace ginterp::test
{
namespace
{
const Box Domain3{ Shape(70, 31, 17) };

SplineSpace
SpaceOfDegree(int degree)
{
  return { 3, { { { 70, 5, degree }, { 31, 3, degree }, { 17, 2, degree } } }, 1e-9 };
}

Volume<double>
Evaluated(const Spline & spline, int threads = 1)
{
  Volume<double> image(Domain3, 0, spline.lattice.GetBuffer().channels);
  EvaluateSpline(spline.space, spline.lattice.GetBuffer().ReadOnly(), image.Out(), Threads(threads));
  return image;
}
} // namespace

TEST(Fit, ALatticeThatIsARampGivesARamp)
{
  for (int degree = 1; degree <= 5; ++degree)
  {
    const SplineSpace space = SpaceOfDegree(degree);
    Volume<double>    lattice(space.NodeBox());
    Volume<double>    expected(Domain3);
    // Node k lies at k - (degree - 1) / 2 spans.
    ForEachIndex(lattice.box,
                 [&](const Index & k) { lattice(k) = static_cast<double>(k[0] - 2 * k[2]) + 0.5 * (degree - 1); });
    ForEachIndex(Domain3, [&](const Index & i) {
      expected(i) = static_cast<double>(i[0]) * 5 / 69 - 2 * static_cast<double>(i[2]) * 2 / 16;
    });
    ForEveryTarget([&] {
      Volume<double> image(Domain3);
      EvaluateSpline(space, lattice.In(), image.Out(), Threads(1));
      EXPECT_LT(LargestDifference(image.values, expected.values), 1e-6) << degree;
    });
  }
}

// Section 3.1 of Lee, Wolberg and Shin (1997).
TEST(Fit, ALonePointIsInterpolated)
{
  Volume<double> point(Shape(1), 0, 3);
  point.values = { 20, 15, 4 };
  const Volume<double> value(Shape(1), 7);
  SplineData           data;
  data.values = value.In();
  data.points = point.In();
  EXPECT_NEAR(Evaluated(FitSpline(SpaceOfDegree(1), 1, data, Threads(1)))({ 20, 15, 4 }), 7, 1e-6);
  EXPECT_NEAR(Evaluated(FitSpline(SpaceOfDegree(3), 1, data, Threads(1)))({ 20, 15, 4 }),
              7,
              0.01); // ITK drops the faintest nodes

  point.values[1] = 31;
  EXPECT_THROW(FitSpline(SpaceOfDegree(3), 1, data, Threads(1)), Error);
}

TEST(Fit, ThreadsChangeNoBitAndAnImageEqualsItsPoints)
{
  const auto     values = Noise<double>(Domain3, 1, 2);
  Volume<double> points(Shape(Domain3.Count()), 0, 3);
  auto           next = points.values.begin();
  ForEachIndex(Domain3, [&](const Index & i) { next = std::copy_n(i.begin(), 3, next); });
  SplineData asImage;
  asImage.values = values.In();
  SplineData asPoints;
  asPoints.values = InputBuffer::Dense(values.values.data(), ScalarType::Float64, points.box, 2);
  asPoints.points = points.In();

  const Volume<double> expected = Evaluated(FitSpline(SpaceOfDegree(3), 2, asPoints, Threads(1)));
  EXPECT_EQ(Evaluated(FitSpline(SpaceOfDegree(3), 2, asPoints, Threads(3)), 3).values, expected.values);
  ForEveryTarget([&] {
    EXPECT_LT(LargestDifference(Evaluated(FitSpline(SpaceOfDegree(3), 2, asImage, Threads(3))).values, expected.values),
              1e-9);
  });
}
} // namespace ginterp::test
