#include "ginterp/detail/smooth/RecursiveSmoothing.h"
#include "support/EveryTarget.h"
#include "support/Volume.h"

namespace ginterp::test
{
// The recursions of first order whose impulse response is pole^|n|.
TEST(RecursiveSmoothing, ThreadsConvolveWithTheImpulseResponse)
{
  constexpr double       pole = 0.5;
  const DericheRecursion recursion{ { 1 }, { pole }, { -pole } };
  const auto             image = Noise<float>(Shape(37, 30, 18));
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Volume<double> expected(image.box);
    ForEachIndex(image.box, [&](const Index & index) {
      Index from = index;
      for (int n = -40; n <= 40; ++n)
      {
        from[axis] = std::clamp<std::int64_t>(index[axis] + n, 0, image.box.size[axis] - 1);
        expected(index) += std::ldexp(double{ image(from) }, -std::abs(n));
      }
    });
    ForEveryTarget([&] {
      Volume<double> smoothed(image.box);
      SmoothRecursively(image.In(), axis, recursion, smoothed.Out(), Threads(3));
      EXPECT_LT(LargestDifference(smoothed.values, expected.values), 1e-11) << axis;
    });
  }
}
} // namespace ginterp::test
