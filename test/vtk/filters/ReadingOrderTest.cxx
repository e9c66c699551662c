#include "support/EveryTarget.h"
#include "support/VtkImages.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace ginterp::test
{
namespace
{
/** Lines of many lengths, which cross the faces. */
std::vector<Vector>
PointsOnLines()
{
  // Through samples and midpoints; enlarging; and from cell to cell, where neighbours share their loads.
  const std::array<Vector, 3> steps{ { { 0.25, 0, 0, 0 }, { 0.113, 0.031, -0.007, 0 }, { 0.997, 0.011, 0.003, 0 } } };
  std::vector<Vector>         points;
  for (int line = 0; line < 12; ++line)
  {
    const Vector start{ -1, 0.25 * line, 0.5 * (line % 5), 0 };
    const Vector step = steps.at(line % 3);
    for (int i = 0; i <= line * 37 % 100; ++i)
    {
      points.push_back({ start[0] + i * step[0], start[1] + i * step[1], start[2] + i * step[2], 0 });
    }
  }
  return points;
}

/** Two channels for each point. NaN becomes a number, so that it equals itself. */
std::vector<double>
ReadInOrder(vtkAbstractImageInterpolator &   interpolator,
            const std::vector<Vector> &      points,
            const std::vector<std::size_t> & order)
{
  std::vector<double> values(2 * points.size());
  for (const std::size_t i : order)
  {
    interpolator.InterpolateIJK(points[i].data(), &values[2 * i]);
  }
  std::replace_if(
    values.begin(), values.end(), [](double value) { return std::isnan(value); }, -99);
  return values;
}

void
ExpectTheSameBitsInAnyOrder()
{
  const std::vector<Vector> points = PointsOnLines();
  std::vector<std::size_t>  forwards(points.size());
  std::iota(forwards.begin(), forwards.end(), 0);
  const std::vector<std::size_t> backwards(forwards.rbegin(), forwards.rend());
  std::vector<std::size_t>       shuffled = forwards;
  std::shuffle(shuffled.begin(), shuffled.end(), std::mt19937(1));

  auto holed = Noise<double>(Shape(20, 8, 5), 1, 2);
  holed.values[420] = NAN;
  for (const VtkImage & image : { ToVtk(Noise<double>(Shape(20, 8, 5), 1, 2)),
                                  ToVtk(Noise<double>(Shape(20, 8, 1), 1, 2), VTK_FLOAT),
                                  ToVtk(holed, VTK_FLOAT) })
  {
    ASSERT_EQ(image->GetNumberOfScalarComponents(), 2);
    for (const std::string & name : Kernel::GetNames())
    {
      for (const bool bounded : { false, true })
      {
        const auto interpolator = InterpolatorOf(name, bounded ? Boundary::Periodic : Boundary::Mirror);
        interpolator->SetBounded(bounded);
        interpolator->Initialize(image);
        const auto scattered = ReadInOrder(*interpolator, points, shuffled);
        ASSERT_EQ(ReadInOrder(*interpolator, points, forwards), scattered) << name << ", bounded " << bounded;
        ASSERT_EQ(ReadInOrder(*interpolator, points, backwards), scattered) << name << ", bounded " << bounded;
      }
    }
  }
}

// Which points a thread has read before depends on how VTK shares out the work.
TEST(VtkInterpolator, GivesTheSameBitsInAnyOrderOfPoints)
{
  ForEveryTarget(ExpectTheSameBitsInAnyOrder);
}
} // namespace
} // namespace ginterp::test
