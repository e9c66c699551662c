#include "cli/compare/RotationTest.h"

#include "cli/Io.h"
#include "io/image/ImageHeader.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>

namespace ginterp::cli
{
using detail::Affine;
using detail::InputBuffer;
using detail::OutputBuffer;

namespace
{
/** The rotation of `box` about its centre that takes axis `from` towards axis `to`. */
Affine
Turn(const Box & box, unsigned int from, unsigned int to, double radians)
{
  Affine turn;
  turn.matrix[from][from] = turn.matrix[to][to] = std::cos(radians);
  turn.matrix[to][from] = std::sin(radians);
  turn.matrix[from][to] = -std::sin(radians);
  const auto centre = Grid{ box }.Centre();
  turn.offset = Difference(centre, turn(centre));
  return turn;
}

double
Seconds(const std::function<void()> & work)
{
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/** Points beyond the outer samples do not count, since the methods continue the picture in different ways. */
double
OvershootOf(const Square & picture, const Affine & toInput, const Square & result)
{
  const std::int64_t side = picture.side;
  const auto         last = static_cast<double>(side - 1);
  double             farthest = 0;
  for (std::int64_t row = 0; row < side; ++row)
  {
    for (std::int64_t column = 0; column < side; ++column)
    {
      const detail::Vector point = toInput({ static_cast<double>(column), static_cast<double>(row), 0, 0 });
      if (point[0] < 0 || point[0] >= last || point[1] < 0 || point[1] >= last)
      {
        continue;
      }
      const double * cell =
        &picture.pixels[static_cast<std::int64_t>(point[1]) * side + static_cast<std::int64_t>(point[0])];
      const auto [low, high] = std::minmax({ cell[0], cell[1], cell[side], cell[side + 1] });
      const double value = result.pixels[row * side + column];
      farthest = std::max({ farthest, low - value, value - high });
    }
  }
  const auto [lowest, highest] = std::minmax_element(picture.pixels.begin(), picture.pixels.end());
  return farthest / (*highest - *lowest);
}
} // namespace

Square
Square::CentralHalf() const
{
  const std::int64_t border = side / 4;
  Square             half{ side - 2 * border, {} };
  for (std::int64_t row = border; row < side - border; ++row)
  {
    const auto first = pixels.begin() + row * side + border;
    half.pixels.insert(half.pixels.end(), first, first + half.side);
  }
  return half;
}

RotationResult
RunRotationTest(const Square & picture, const Method & method)
{
  const Box    box{ {}, { picture.side, picture.side, 1, 1 } };
  const Affine step = Turn(box, 0, 1, 4 * std::asin(1.0) / RotationSteps);
  Square       current = picture;
  Square       next = picture;
  double       quickest = std::numeric_limits<double>::infinity();
  double       overshoot = 0;
  for (int i = 0; i < RotationSteps; ++i)
  {
    const auto input = InputBuffer::Dense(current.pixels.data(), ScalarType::Float64, box);
    const auto output = OutputBuffer::Dense(next.pixels.data(), ScalarType::Float64, box);
    quickest = std::min(quickest, Seconds([&] { method.resample(input, step, true, output); }));
    if (i == 0)
    {
      overshoot = OvershootOf(picture, step, next);
    }
    std::swap(current, next);
  }

  const Square original = picture.CentralHalf();
  Square       judged = current.CentralHalf();
  double       signal = 0;
  double       noise = 0;
  for (std::size_t i = 0; i < original.pixels.size(); ++i)
  {
    signal += std::pow(original.pixels[i], 2);
    noise += std::pow(judged.pixels[i] - original.pixels[i], 2);
  }
  return { std::move(judged), 10 * std::log10(signal / noise), quickest, overshoot };
}

double
TimeRigidResampling(const InputBuffer & volume, const Method & method)
{
  const Box &        box = volume.box;
  const Affine       rotation = Turn(box, 1, 2, 0.1).Then(Turn(box, 2, 0, 0.15)).Then(Turn(box, 0, 1, 0.2));
  std::vector<float> result(box.Count());
  const auto         output = OutputBuffer::Dense(result.data(), ScalarType::Float32, box);
  double             quickest = std::numeric_limits<double>::infinity();
  double             total = 0;
  constexpr int      mostRuns = 5;
  constexpr double   enoughSeconds = 0.5;
  for (int run = 0; run < mostRuns; ++run)
  {
    const double seconds = Seconds([&] { method.resample(volume, rotation, false, output); });
    quickest = std::min(quickest, seconds);
    total += seconds;
    if (total >= enoughSeconds)
    {
      break;
    }
  }
  return quickest;
}
} // namespace ginterp::cli
