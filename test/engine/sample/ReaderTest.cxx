#include "engine/sample/PointList.h"
#include "support/EveryTarget.h"
#include "support/Requests.h"

namespace ginterp::test
{
namespace
{
/** Expects these channels at x along a line: singly, in a batch, in a list, and on the routes of a warp and of a shift.
 */
template <typename T>
void
ExpectEverywhere(Request request, const Volume<T> & line, double x, const std::vector<double> & expected)
{
  ForEveryTarget([&] {
    constexpr double    tolerance = 1e-4; // float's round-off, at values up to 255
    const auto          reader = ReaderFor(request, line);
    std::vector<double> values(line.channels);
    ReadPoints(*reader, request.input.grid, &x, 1, values.data(), nullptr, Executor());
    EXPECT_LT(LargestDifference(values, expected), tolerance) << "in a list";

    std::vector<double> single(line.channels);
    reader->Read(&x, 0, line.channels, single.data());
    PointBatch batch;
    batch.count = 1;
    batch.Set(0, { x });
    for (std::int64_t channel = 0; channel < line.channels; ++channel)
    {
      Tangent tangent;
      reader->Read(&x, channel, tangent);
      reader->Read(batch, channel, &values[channel]);
      EXPECT_NEAR(tangent.value, single[channel], tolerance) << "with a gradient";
    }
    EXPECT_LT(LargestDifference(values, single), tolerance) << "in a batch";

    const Mapping shift(Affine{ IdentityMatrix, { x } });
    for (const Mapping & transform : { shift, shift.Then(Mapping([](PointBatch &) {})) })
    {
      request.transforms = { { transform, 1 } };
      values = ResultOf<double>(request, line).values;
      values.resize(line.channels);
      EXPECT_LT(LargestDifference(values, expected), tolerance) << "resampled";
    }
    request.transforms.clear();
  });
}

template <typename T>
Request
LinearRequestFor(const Volume<T> & line)
{
  Request request = RequestFor(line, 1);
  request.kernels = { Kernel::FromName("linear") };
  return request;
}
} // namespace

TEST(Reader, ColoursCountByTheirAlpha)
{
  Volume<std::uint8_t> line(Shape(3), 0, 2);
  line.values = { 200, 255, 100, 85, 9, 0 };
  Request request = LinearRequestFor(line);
  request.input.hasAlpha = true;
  ExpectEverywhere(request, line, 0.5, { (200.0 * 255 + 100 * 85) / (255 + 85), (255 + 85) / 2.0 });
  ExpectEverywhere(request, line, 1.75, { 100, 85 / 4.0 });

  // Between the first two samples, the colour is (51000 - 42500 x) / (255 - 170 x).
  Tangent      colour;
  const double x = 0.5;
  ReaderFor(request, line)->Read(&x, 0, colour);
  EXPECT_NEAR(colour.gradient[0], (-42500.0 * 170 + 170 * 29750) / (170 * 170), 1e-3);

  request.conventions.rules = Rules::Itk;
  ExpectEverywhere(request, line, 0.5, { 150, 170 });
}

TEST(Reader, PaddingGivesItsValueOnlyToThePointsNearestToIt)
{
  const auto line = Line<std::int16_t>({ 40, 40, 40, -2000, -2000 });
  Request    request = RequestFor(line, 1);
  request.input.padding = -2000;
  request.fill = { 7 };
  ExpectEverywhere(request, line, 2.4, { 40 });
  ExpectEverywhere(request, line, 2.6, { -2000 });
  ExpectEverywhere(request, line, 4.6, { 7 });
}

TEST(Reader, InventsNoLabel)
{
  const auto line = Line<std::int16_t>({ 0, 0, 0, 48, 48, 48 });
  Request    request = RequestFor(line, 1);
  request.labels = true;
  ExpectEverywhere(request, line, 2.4, { 0 });
  ExpectEverywhere(request, line, 2.6, { 48 });
  request.extend = true;
  ExpectEverywhere(request, line, 7.6, { 0 }); // mirrored to 2.4
}

TEST(Reader, AClampedValueHasNoGradient)
{
  const auto line = Line<float>({ 0, 0, 0, 9, 9, 9 });
  Request    request = RequestFor(line, 1);
  request.kernels = { Kernel::FromName("keys") };
  ExpectEverywhere(request, line, 1.5, { -9.0 / 16 });
  request.clamp = true;
  ExpectEverywhere(request, line, 1.5, { 0 });

  Tangent      tangent;
  const double x = 1.5;
  ReaderFor(request, line)->Read(&x, 0, tangent);
  EXPECT_EQ(tangent.gradient[0], 0);
}

TEST(Reader, KeepsLabelsThatTheCallerMayChange)
{
  auto    line = Line<std::uint8_t>({ 3, 3, 5, 5 });
  Request request = RequestFor(line, 1);
  request.labels = true;
  request.conventions.samplesStay = false;
  const auto reader = ReaderFor(request, line);
  std::fill(line.values.begin(), line.values.end(), 0);
  EXPECT_EQ(ValueAt(*reader, { 2.2 }), 5);
}

TEST(Reader, ThreadsShareOneToReadAList)
{
  const auto volume = Noise<float>(Shape(9, 9, 9));
  const auto points = Noise<double>(Shape(9000), 9, 3);
  const auto reader = ReaderFor(RequestFor(volume), volume);
  const auto read = [&](const Executor & executor) {
    std::vector<double> results(4 * points.box.Count());
    ReadPoints(*reader,
               { volume.box },
               points.values.data(),
               points.box.Count(),
               results.data(),
               &results[points.box.Count()],
               executor);
    return results;
  };
  EXPECT_EQ(read(Threads(3)), read(Executor()));
}
} // namespace ginterp::test
