#include "engine/geometry/IndexMapping.h"
#include "support/Volume.h"

namespace ginterp::test
{
TEST(IndexMapping, HitsSamplesWhileNoPixelIsOffByMoreThanTheTolerance)
{
  const Grid grid{ Shape(101, 5) };
  const auto hits = [&](double scale, double offset) {
    Affine affine{ IdentityMatrix, { offset } };
    affine.matrix[0][0] = scale;
    return IndexMapping(grid, Mapping(affine), grid).HitsSamples(0);
  };
  EXPECT_TRUE(hits(-2, 7 + 9e-7));
  EXPECT_FALSE(hits(-2, 7 + 11e-7));
  EXPECT_TRUE(hits(1 + 9e-9, 0)); // the last of 101 pixels is 100 steps away
  EXPECT_FALSE(hits(1 + 11e-9, 0));
  EXPECT_FALSE(hits(1, 0.5));
}

TEST(IndexMapping, AShiftKeepsTheOrderOfTheSamples)
{
  const Grid         input{ Shape(9, 9, 9) };
  const Grid         output{ { { 2, 2, 4, 0 }, { 3, 3, 1, 1 } }, { 1, 2, 2, 1 }, { 5, 0, -1, 0 } };
  const IndexMapping mapping(output, Mapping(), input);
  EXPECT_EQ(mapping.ShiftAlong(0), 5);
  EXPECT_TRUE(mapping.HitsSamples(1));
  EXPECT_EQ(mapping.ShiftAlong(1), std::nullopt);
  EXPECT_EQ(mapping.ShiftAlong(2), 3); // its one pixel, number 4, lies at 2 * 4 - 1
}
} // namespace ginterp::test
