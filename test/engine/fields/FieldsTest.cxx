#include "ginterp/detail/fields/FieldFilters.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "support/Volume.h"

namespace ginterp::test
{
namespace
{
/** The field of x -> (1 + rate) x, which linear interpolation reproduces. */
Volume<double>
Scaling(double rate)
{
  Volume<double> field(Shape(70, 100), 0, 2);
  ForEachIndex(field.box, [&](const Index & i) {
    field(i, 0) = rate * static_cast<double>(i[0]);
    field(i, 1) = rate * static_cast<double>(i[1]);
  });
  return field;
}

PointMap
MapOf(const Volume<double> & field)
{
  return DisplacementFieldMap(field.In(), { field.box }, nullptr);
}
} // namespace

TEST(Fields, ThreadsComposeScalings)
{
  const Volume<double> first = Scaling(-0.1);
  const Volume<double> second = Scaling(0.3);
  Volume<double>       composed(first.box, 0, 2);
  ComposeFields(first.In(), { first.box }, MapOf(second), composed.Out(), Threads(3));
  EXPECT_LT(LargestDifference(composed.values, Scaling(0.9 * 1.3 - 1).values), 1e-12);
}

TEST(Fields, ThreadsInvertAScaling)
{
  const Volume<double> forward = Scaling(0.05);
  Volume<double>       inverse(forward.box, 0, 2);
  InvertField({ { forward.box }, MapOf(forward), 100, { 0, 1e-4 } }, inverse.Out(), Threads(3));
  EXPECT_LT(LargestDifference(inverse.values, Scaling(1 / 1.05 - 1).values), 1e-4);
}

TEST(Fields, ThreadsSmoothARampOnlyAtItsEnds)
{
  const Volume<double> ramp = Scaling(1);
  for (const unsigned int axis : { 0U, 1U })
  {
    Volume<double> smoothed(ramp.box, 0, 2);
    SmoothField(ramp.In(), axis, { 0.5, 0.25 }, smoothed.Out(), Threads(3));
    EXPECT_EQ(smoothed({ 0, 0 }, axis), 0.25);
    EXPECT_EQ(smoothed({ 40, 40 }, axis), 40);
  }
}
} // namespace ginterp::test
