// The warp's shortcuts against the plain definition, at every pixel and on every vector target.
#include "ginterp/detail/geometry/Deformation.h"
#include "support/EveryTarget.h"
#include "support/PlainInterpolator.h"

namespace ginterp::test
{
namespace
{
Vector
PointOf(const Index & index)
{
  Vector point{};
  std::copy(index.begin(), index.end(), point.begin());
  return point;
}

/** Checks `map` on a row of points that crosses the lattice, whose domain is [low, size - 1 - low]. */
template <typename T>
void
ExpectDisplaces(const PointMap & map, const Volume<T> & nodes, const Model & model, double low, const Vector & step)
{
  const PlainInterpolator plain(nodes, model);
  PointBatch              points;
  points.count = 61;
  for (int i = 0; i < points.count; ++i)
  {
    points.Set(i, { -1.03 + i * step[0], 1.3 + i * step[1], nodes.channels == 3 ? 2.6 + i * step[2] : 0, 0 });
  }
  PointBatch moved = points;
  map(moved);
  for (int i = 0; i < points.count; ++i)
  {
    const Vector point = points.Get(i);
    bool         inside = true;
    for (std::int64_t axis = 0; axis < nodes.channels; ++axis)
    {
      inside = inside && point[axis] >= low && point[axis] <= static_cast<double>(nodes.box.size[axis] - 1) - low;
    }
    for (std::int64_t axis = 0; axis < nodes.channels; ++axis)
    {
      ASSERT_NEAR(moved.coordinate[axis][i], point[axis] + (inside ? plain(point, axis) : 0), 1e-9) << i;
    }
  }
}

/** Along the lattice's rows, which has a shortcut, and across them. */
constexpr std::array<Vector, 2> Steps{ { { 0.15, 0, 0, 0 }, { 0.15, 0.04, -0.02, 0 } } };

template <typename T>
void
CheckField(const Box & box, std::int64_t dimension)
{
  const Volume<T> field = Noise<T>(box, 1, dimension);
  for (const Vector & step : Steps)
  {
    ExpectDisplaces(
      DisplacementFieldMap(field.In(), { box }, {}), field, ModelOf("linear", Boundary::Clamp), -0.5, step);
  }
}
} // namespace

TEST(Warp, ShortKernelsEqualTheDefinitionAtEveryPixel)
{
  for (const Box & box : { Shape(70, 9), Shape(11, 5, 4) })
  {
    for (const char * name : { "linear", "bspline2", "omoms3", "wideband4", "omoms5" })
    {
      const Volume<float> input = Noise<float>(box);
      ResampleJob         job = ObliqueJob(box, ModelOf(name));
      job.fill = { -5 };

      const PlainInterpolator plain(input, job.model);
      Volume<double>          expected(box, -5);
      ForEachIndex(box, [&](const Index & index) {
        const Vector x = job.transform(PointOf(index));
        const auto   within = [&](int axis) { return std::abs(2 * x[axis] + 1 - box.size[axis]) <= box.size[axis]; };
        if (within(0) && within(1) && within(2))
        {
          expected(index) = plain(x);
        }
      });
      ForEveryTarget(
        [&] { EXPECT_LT(LargestDifference(Resampled<float>(job, input).values, expected.values), 1e-5) << name; });
    }
  }
}

TEST(Warp, AHoleSpoilsNoMoreThanTheSupportUnderRotation)
{
  for (const char * name : { "linear", "bspline2", "omoms3" })
  {
    Volume<float> ones(Shape(24, 24, 12), 1);
    ones({ 12, 11, 6 }) = std::nanf("");
    const ResampleJob job = ObliqueJob(ones.box, ModelOf(name));
    const double      radius = Kernel::FromName(name).GetSupport() / 2.0;
    ForEveryTarget([&] {
      const Volume<float> output = Resampled<float>(job, ones);
      ForEachIndex(output.box, [&](const Index & index) {
        const Vector x = job.transform(PointOf(index));
        const double distance = std::max({ std::abs(x[0] - 12), std::abs(x[1] - 11), std::abs(x[2] - 6) });
        if (std::abs(distance - radius) > 1e-9) // on the support's very edge, round-off decides
        {
          ASSERT_EQ(std::isnan(output(index)), distance < radius) << name;
        }
      });
    });
  }
}

TEST(Deformation, FieldsAreInterpolatedLinearly)
{
  ForEveryTarget([] {
    CheckField<float>(Shape(7, 6), 2);
    CheckField<double>(Shape(7, 6), 2);
    CheckField<float>(Shape(7, 6, 5), 3);
    CheckField<double>(Shape(7, 6, 5), 3);
  });
}

TEST(Deformation, SplinesReproduceALinearDisplacement)
{
  for (const std::int64_t dimension : { 2, 3 })
  {
    // A B-spline whose coefficients are linear is that linear function.
    Volume<double> nodes(Shape(8, 6, dimension == 3 ? 5 : 1), 0, dimension);
    ForEachIndex(nodes.box, [&](const Index & i) {
      for (std::int64_t c = 0; c < dimension; ++c)
      {
        nodes(i, c) = 0.1 * static_cast<double>((c + 1) * i[0] - 2 * i[1] + (3 - c) * i[2]);
      }
    });
    std::vector<InputBuffer> coefficients;
    for (std::int64_t c = 0; c < dimension; ++c)
    {
      coefficients.push_back(nodes.In().Channel(c));
    }
    ForEveryTarget([&] {
      for (int degree = 1; degree <= 3; ++degree)
      {
        const PointMap map = BSplineDeformationMap(coefficients, { nodes.box }, degree);
        for (const Vector & step : Steps)
        {
          ExpectDisplaces(map, nodes, ModelOf("linear"), (degree - 1) / 2.0, step);
        }
      }
    });
  }
}
} // namespace ginterp::test
