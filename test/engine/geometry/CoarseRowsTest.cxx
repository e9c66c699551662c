#include "engine/geometry/maps/CoarseRows.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "support/EveryTarget.h"
#include "support/Volume.h"

namespace ginterp::test
{
namespace
{
/** Rows in both directions, which start and end within the domain, on its overhang and beyond it. */
void
ExpectRowsToEqualPoints(const PointMap & map, unsigned int dimension)
{
  Affine after{ IdentityMatrix, { 3, -2, 1 } };
  after.matrix[0] = { 0.8, -0.6, 0.1, 0 };
  after.matrix[2] = { 0.2, 0.3, 1.1, 0 };
  const Mapping mapping = Mapping(map).Then(Mapping(after));
  std::mt19937  random(dimension);
  const auto    uniform = [&](double low, double high) { return low + (high - low) * (random() / 0x1p32); };
  int           coarseRows = 0;
  for (int n = 0; n < 400; ++n)
  {
    Affine toRow{ IdentityMatrix, { uniform(-1, 24), uniform(-1, 6), dimension == 3 ? uniform(-1, 6) : 0 } };
    toRow.matrix[0][0] = uniform(-0.3, 0.3);
    toRow.matrix[1][0] = n % 10 == 0 ? 0.01 : 0;
    const PointLine line(toRow, { n % 3 });
    const int       count = n % 2 == 0 ? PointBatch::Capacity : 1 + n % PointBatch::Capacity;
    PointBatch      expected;
    PointBatch      found;
    expected.count = count;
    for (int i = 0; i < count; ++i)
    {
      expected.Set(i, toRow({ line.first + i }));
    }
    mapping.ApplyRest(expected);
    coarseRows += int{ TryToMapCoarseRow(map.target<LatticeMap>()->lattice, after, line, count, found) };
    mapping.ApplyRest(line, count, found);
    ASSERT_EQ(found.count, count);
    for (int i = 0; i < count * 4; ++i)
    {
      ASSERT_NEAR(found.coordinate[i % 4][i / 4], expected.coordinate[i % 4][i / 4], 1e-10) << n;
    }
  }
  EXPECT_GT(coarseRows, 20);
}
} // namespace

TEST(CoarseRows, EqualPointByPoint)
{
  ForEveryTarget([] {
    for (const unsigned int dimension : { 2U, 3U })
    {
      const Box  box = Shape(24, 6, dimension == 3 ? 6 : 1);
      const auto field = Noise<float>(box, 5, dimension);
      ExpectRowsToEqualPoints(DisplacementFieldMap(field.In(), { box }, nullptr), dimension);
      std::vector<InputBuffer> components;
      for (unsigned int c = 0; c < dimension; ++c)
      {
        components.push_back(field.In().Channel(c));
      }
      for (const int degree : { 1, 2, 3 })
      {
        ExpectRowsToEqualPoints(BSplineDeformationMap(components, { box }, degree), dimension);
      }
    }
  });
}
} // namespace ginterp::test
