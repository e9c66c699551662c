// Bounded interpolation. The corners are found here from the definition: the samples to which `linear` gives weight.
#include "engine/geometry/Folding.h"
#include "support/EveryTarget.h"
#include "support/Requests.h"

#include <numeric>

namespace ginterp::test
{
namespace
{
template <typename T>
ValueRange
CornerRange(const Volume<T> &            input,
            const Vector &               point,
            Boundary                     boundary,
            std::int64_t                 channel = 0,
            const Volume<std::uint8_t> * mask = nullptr)
{
  ValueRange range{ HUGE_VAL, -HUGE_VAL };
  ForEachIndex(Shape(2, 2, 2, 2), [&](const Index & side) {
    Index  sample{};
    double leastWeight = 1;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double x = point[axis] - static_cast<double>(input.box.start[axis]);
      const double k = std::floor(x) + static_cast<double>(side[axis]);
      leastWeight = std::min(leastWeight, 1 - std::abs(x - k));
      sample[axis] = input.box.start[axis] + FoldIndex(static_cast<std::int64_t>(k), input.box.size[axis], boundary);
    }
    if (leastWeight > 1e-9 && (mask == nullptr || (*mask)(sample) != 0))
    {
      const auto value = static_cast<double>(input(sample, channel));
      range = { std::min(range.lowest, value), std::max(range.highest, value) };
    }
  });
  return range;
}

Vector
PointOf(const ResampleJob & job, const Index & index)
{
  Vector point{};
  std::copy(index.begin(), index.end(), point.begin());
  return job.transform(job.output.IndexToPhysical()(point));
}

ResampleJob
Bounded(ResampleJob job)
{
  job.bounded = true;
  return job;
}

/** The bounded result is the plain one, held within the corners. It is exactly a bound where the plain one lies beyond.
 */
template <typename T>
void
ExpectHeld(ResampleJob job, const Volume<T> & input, const Volume<std::uint8_t> * mask = nullptr)
{
  constexpr double outside = -1234;
  job.fill = { outside };
  job.mask = mask != nullptr ? std::optional(mask->In()) : std::nullopt;
  using Real = std::conditional_t<sizeof(T) <= 2 || std::is_same_v<T, float>, float, double>;
  const auto plain = Resampled<Real>(job, input);
  const auto held = Resampled<Real>(Bounded(job), input);
  int        changed = 0;
  ForEachIndex(held.box, [&](const Index & index) {
    for (std::int64_t channel = 0; channel < input.channels; ++channel)
    {
      const double value = held(index, channel);
      if (plain(index, channel) == outside)
      {
        ASSERT_EQ(value, outside);
        continue;
      }
      const ValueRange range = CornerRange(input, PointOf(job, index), job.model.boundary, channel, mask);
      ASSERT_TRUE(range.lowest <= value && value <= range.highest) << value << " at " << index[0] << ' ' << index[1];
      ASSERT_NEAR(value, range.Clamp<double>(plain(index, channel)), 2e-3);
      changed += int{ std::abs(value - plain(index, channel)) > 1 };
    }
  });
  EXPECT_GT(changed, 0);
}

/** Shears each axis along the next, and reaches a little beyond the image. */
ResampleJob
ShearJob(const Box & box, const Model & model)
{
  ResampleJob job = ShiftJob(box, {}, model);
  Affine      shear;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (box.size[axis] > 1)
    {
      shear.matrix[axis][axis] = 1.07;
      shear.matrix[axis][(axis + 1) % MaximumDimension] = 0.037;
      shear.offset[axis] = -0.43 - 0.07 * static_cast<double>(box.start[axis]);
    }
  }
  job.transform = Mapping(shear);
  return job;
}

/** Noise in the middle third of each axis, in a constant. */
Volume<float>
Island(const Box & box, float sea)
{
  Volume<float> island = Noise<float>(box, 100);
  ForEachIndex(box, [&](const Index & index) {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      island(index) = box.size[axis] > 1 && 3 * index[axis] / box.size[axis] != 1 ? sea : island(index);
    }
  });
  return island;
}
} // namespace

TEST(Bounded, HoldsInEveryDimensionUnderEveryRuleOnEveryTarget)
{
  ForEveryTarget([] {
    for (const Box & box :
         { Shape(150), Box{ { 4, -3, 0, 0 }, { 70, 5, 1, 1 } }, Shape(1, 9, 8), Shape(11, 5, 4), Shape(9, 7, 5, 4) })
    {
      for (const Boundary boundary : AllBoundaries)
      {
        SCOPED_TRACE(testing::Message() << boundary << ' ' << box.size[0]);
        ExpectHeld(ShearJob(box, ModelOf("omoms3", boundary)), Noise<float>(box, 100));
      }
    }
    const Box box = Shape(11, 5, 4);
    ExpectHeld(ShearJob(box, ModelOf("omoms3")), Noise<double>(box, 100));
  });
}

TEST(Bounded, HoldsForEveryTypeKernelAndChannel)
{
  const Box box = Shape(13, 6, 5);
  for (int type = 0; type <= static_cast<int>(ScalarType::Float64); ++type)
  {
    VisitScalarType(static_cast<ScalarType>(type), [&](auto zero) {
      ExpectHeld(ShearJob(box, ModelOf("omoms3")), Noise<decltype(zero)>(box, 100, 1 + type % 3));
    });
  }
  for (const char * name : { "keys", "omoms2", "bspline5", "lanczos3" })
  {
    ExpectHeld(ShearJob(box, ModelOf(name)), Noise<float>(box, 100));
  }
}

TEST(Bounded, HoldsUnderAWarpAMaskAndAnExtension)
{
  const Box  box = Shape(13, 6, 5);
  const auto input = Noise<float>(box, 100);
  const auto mask = Noise<std::uint8_t>(box, 4, 1, 7);
  ForEveryTarget([&] {
    for (const Boundary boundary : AllBoundaries)
    {
      ResampleJob job = ShearJob(box, ModelOf("omoms3", boundary));
      ExpectHeld(PixelByPixel(job), input);
      ExpectHeld(job, input, &mask);
      job.extend = true;
      job.output.box = Shape(40, 20, 16);
      job.output.origin = { -20, -9, -7, 0 };
      ExpectHeld(job, input);
    }
  });
}

TEST(Bounded, AnAxisThatHitsASampleCountsOnlyThatSample)
{
  const Box   box = Shape(9, 7, 5);
  const auto  input = Noise<float>(box, 100);
  ResampleJob job = ShiftJob(box, { 1e-12, -1e-12, 0, 0 }, ModelOf("omoms3"));
  job.output.box = Shape(26, 14, 10);
  job.output.spacing = { 1.0 / 3, 0.5, 0.5, 1 };
  ForEveryTarget([&] {
    ExpectHeld(PixelByPixel(job), input);
    const auto held = Resampled<float>(Bounded(job), input);
    ForEachIndex(box, [&](const Index & k) { ASSERT_EQ(held({ 3 * k[0], 2 * k[1], 2 * k[2], 0 }), input(k)); });
  });
}

TEST(Bounded, FlatTilesEqualTheirCells)
{
  for (const Box & box : { Shape(90, 40, 30), Shape(300, 60) })
  {
    for (const Boundary boundary : { Boundary::Mirror, Boundary::Periodic })
    {
      Volume<float> input = Island(box, 7);
      input(box.start) = 50; // the periodic rule brings it to the far corners too
      input({ 5, 31, box.size[2] - 1, 0 }) = 8;
      ExpectHeld(ShearJob(box, ModelOf("omoms3", boundary)), input);
    }
  }
}

TEST(Bounded, ANaNSpreadsAsWithLinear)
{
  const Box box = Shape(30, 20, 12);
  auto      speck = Noise<float>(box, 100);
  speck({ 9, 8, 7, 0 }) = NAN;
  for (const Volume<float> & input : { speck, Island(box, NAN) })
  {
    for (const ResizeMethod method : { ResizeMethod::Interpolation, ResizeMethod::Automatic })
    {
      for (const char * name : { "keys", "omoms3" })
      {
        ResampleJob job = method == ResizeMethod::Automatic ? ShiftJob(box, { 0.3, 0.3, 0.3, 0 }, ModelOf(name))
                                                            : ShearJob(box, ModelOf(name));
        job.method = method;
        job.output.spacing[0] = 1.7;
        const auto held = Resampled<float>(Bounded(job), input).values;
        job.model = ModelOf("linear");
        const auto linear = Resampled<float>(job, input).values;
        EXPECT_TRUE(std::equal(
          held.begin(), held.end(), linear.begin(), [](float a, float b) { return std::isnan(a) == std::isnan(b); }));
      }
    }
  }
}

TEST(Bounded, SinglePointsHaveNoGradientWhereTheyAreHeld)
{
  const auto step = Line<float>({ 0, 0, 0, 0, 10, 10, 10, 10 });
  Request    request = RequestFor(step, 1);
  const auto plain = ReaderFor(request, step);
  request.bounded = true;
  const auto bounded = ReaderFor(request, step);

  Tangent held;
  Tangent free;
  for (const double x : { 2.3, 4.3, -7.6 })
  {
    bounded->Read(&x, 0, held);
    EXPECT_EQ(held.value, x == 2.3 ? 0 : 10);
    EXPECT_EQ(held.gradient[0], 0);
  }
  const double onEdge = 3.4;
  bounded->Read(&onEdge, 0, held);
  plain->Read(&onEdge, 0, free);
  EXPECT_EQ(held.value, free.value);
  EXPECT_EQ(held.gradient[0], free.gradient[0]);
}

TEST(Bounded, ATransparentPixelBoundsNoColour)
{
  // Pairs of a colour and its alpha. The visible colours are 100 to 110, and the hidden ones far from that.
  auto input = Noise<std::uint8_t>(Shape(24, 24), 11, 2);
  ForEachIndex(input.box, [&](const Index & index) {
    const bool isHidden = input(index, 1) < 4;
    input(index, 0) = isHidden ? 255 * (index[0] % 2) : 100 + input(index, 0);
    input(index, 1) = isHidden ? 0 : 20 * input(index, 1);
  });
  Request request = RequestFor(input, 2);
  request.input.hasAlpha = true;
  request.bounded = true;
  for (const bool antialias : { false, true })
  {
    for (const double degrees : { 0.0, 20.0 })
    {
      request.antialias = antialias;
      request.rotation = { degrees };
      request.size = { 17 };
      const auto output = ResultOf<std::uint8_t>(request, input);
      ForEachIndex(output.box, [&](const Index & index) {
        const int colour = output(index, 0);
        ASSERT_TRUE((colour >= 100 && colour <= 110) || (colour == 0 && output(index, 1) == 0)) << colour;
      });
    }
  }
}

TEST(Bounded, ShrinkingStaysWithinEachPixelsSamplesAndKeepsTheTotal)
{
  const Box     box = Shape(36, 36, 36);
  Volume<float> ball(box);
  ForEachIndex(box, [&](const Index & k) { ball(k) = std::hypot(k[0] - 17, k[1] - 18, k[2] - 16) <= 3 ? 1000 : 0; });
  const double total = std::accumulate(ball.values.begin(), ball.values.end(), 0.0);
  Request      request = RequestFor(ball);
  request.bounded = true;
  for (const std::int64_t factor : { 2, 3 })
  {
    request.size = { 36 / factor };
    const auto small = ResultOf<float>(request, ball);
    ForEachIndex(small.box, [&](const Index & k) {
      const Box        under{ { factor * k[0], factor * k[1], factor * k[2], 0 }, { factor, factor, factor, 1 } };
      const ValueRange range = ValueRangesOf(ball.In().Crop(under), std::nullopt).front();
      ASSERT_EQ(small(k), range.Clamp(small(k)));
    });
    // Cutting the ringing off would add about a tenth.
    EXPECT_NEAR(
      std::accumulate(small.values.begin(), small.values.end(), 0.0) * std::pow(factor, 3), total, 1e-3 * total);
  }
  request.size = { 18 };
  request.rotation = { 10, 20, 30 };
  request.antialias = true;
  const auto turned = ResultOf<float>(request, ball).values;
  EXPECT_EQ(*std::min_element(turned.begin(), turned.end()), 0);
  EXPECT_LT(std::count_if(turned.begin(), turned.end(), [](float value) { return value != 0; }), 150);
  EXPECT_NEAR(8 * std::accumulate(turned.begin(), turned.end(), 0.0), total, 1e-2 * total);
}

TEST(Bounded, ThreadsChangeNoBit)
{
  const auto  input = Island(Shape(90, 70, 40), 0);
  ResampleJob job = Bounded(ShearJob(input.box, ModelOf("omoms3")));
  job.output.box = Shape(80, 36, 36);
  job.output.spacing[1] = 2;
  for (const ResizeMethod method : { ResizeMethod::Interpolation, ResizeMethod::Automatic })
  {
    job.method = method;
    EXPECT_EQ(Resampled<float>(job, input).values, Resampled<float>(job, input, Threads(3)).values);
  }
}

TEST(Bounded, IsRefusedWithABlur)
{
  Request request = RequestFor(Line<float>({ 1, 2, 3 }), 1);
  request.bounded = request.blurs = true;
  EXPECT_THROW(Resolve(request), Error);
}
} // namespace ginterp::test
