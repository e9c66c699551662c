#include "engine/fields/Jacobian.h"
#include "support/Requests.h"
#include "support/Volume.h"

namespace ginterp::test
{
namespace
{
/** (x, y) -> (x + a sin(x / 5), y + x^2 / 50), whose determinant is 1 + a / 5 cos(x / 5). It folds if a > 5. */
Mapping
WaveOfHeight(double a)
{
  return Mapping([a](PointBatch & points) {
    for (int i = 0; i < points.count; ++i)
    {
      const double x = points.coordinate[0][i];
      points.coordinate[0][i] += a * std::sin(x / 5);
      points.coordinate[1][i] += x * x / 50;
    }
  });
}
} // namespace

TEST(Jacobian, ThreadsFindTheDeterminantsOfAWaveAndItsFolds)
{
  Volume<double> map(Shape(70, 100));
  for (const double height : { 2.0, 6.0 })
  {
    EXPECT_EQ(TabulateDeterminants(WaveOfHeight(height), { map.box }, 2, map.Out(), Threads(3)), height > 5);
    ForEachIndex(map.box, [&](const Index & i) {
      ASSERT_NEAR(map(i), 1 + height / 5 * std::cos(static_cast<double>(i[0]) / 5), 1e-6);
    });
  }
}

TEST(Jacobian, AMirrorIsNoFold)
{
  Affine mirror;
  mirror.matrix[1][1] = -2;
  Volume<double> map(Shape(4, 4));
  EXPECT_FALSE(TabulateDeterminants(WaveOfHeight(2).Then(Mapping(mirror)), { map.box }, 2, map.Out(), Threads(1)));
  EXPECT_NEAR(map({ 0, 0 }), -2 * 1.4, 1e-6);
}

TEST(Jacobian, ThreadsModulateAConstantToTheDeterminant)
{
  const Volume<std::uint8_t> constant(Shape(70, 200), 100);
  Request                    request = RequestFor(constant, 2);
  request.transforms = { { WaveOfHeight(2), 2 } };
  request.modulate = true;
  const Volume<float> result = ResultOf<float>(request, constant, std::nullopt, Threads(3));
  ForEachIndex(Shape(60, 100), [&](const Index & i) {
    ASSERT_NEAR(result(i), 100 + 40 * std::cos(static_cast<double>(i[0]) / 5), 1e-3);
  });
  EXPECT_EQ(result({ 60, 199 }), 0);
}
} // namespace ginterp::test
