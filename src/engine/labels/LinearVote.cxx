#include "engine/labels/LinearVote.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ginterp::detail
{
namespace
{
/** The two samples beside an output, the nearer one first. */
struct SamplePair
{
  std::int64_t index[2];
  double       weight[2];
};

std::vector<SamplePair>
PairsAlong(std::int64_t samples, std::int64_t outputs, bool nearest)
{
  std::vector<SamplePair> pairs;
  const double            step = static_cast<double>(samples) / static_cast<double>(outputs);
  for (std::int64_t i = 0; i < outputs; ++i)
  {
    const double x = std::clamp((static_cast<double>(i) + 0.5) * step - 0.5, 0.0, static_cast<double>(samples - 1));
    const double closest = std::floor(x + 0.5);
    const double away = nearest ? 0 : x - closest;
    const auto   index = static_cast<std::int64_t>(closest);
    pairs.push_back({ { index, index + int{ away > 0 } - int{ away < 0 } }, { 1 - std::abs(away), std::abs(away) } });
  }
  return pairs;
}

template <typename TLabel>
TLabel
WinnerOf(const TLabel (&labels)[8], const double (&weights)[8], VoteRule rule)
{
  constexpr double roundOff = 1e-12;
  TLabel           winner{};
  double           best = rule == VoteRule::Highest ? 0 : 0.5 - 2 * roundOff;
  bool             found = false;
  double           rest = 1;
  unsigned int     counted = 0; // a bit for each corner
  for (unsigned int n = 0; n < 8; ++n)
  {
    if (rest <= best - roundOff)
    {
      break; // no other label can catch up
    }
    if ((counted >> n & 1) != 0)
    {
      continue;
    }
    double score = 0;
    for (unsigned int k = 0; k < 8; ++k)
    {
      score += weights[k] * (labels[k] == labels[n]);
      counted |= unsigned{ labels[k] == labels[n] } << k;
    }
    rest -= score;
    const bool winsTie = rule == VoteRule::Highest ? winner != labels[0] && labels[n] < winner : labels[n] > winner;
    if (score > best + roundOff || (found && score > best - roundOff && winsTie))
    {
      winner = labels[n];
      best = score;
      found = true;
    }
  }
  return winner;
}

template <typename TLabel>
void
VoteOnPlane(const InputBuffer &  input,
            const OutputBuffer & output,
            const std::vector<SamplePair> (&pairs)[3],
            std::int64_t z,
            VoteRule     rule)
{
  const std::int64_t        stride = input.stride[0];
  std::vector<std::uint8_t> storage(input.box.size[0]);
  for (std::int64_t y = 0; y < output.box.size[1]; ++y)
  {
    const TLabel * rows[4];
    double         rowWeights[4];
    for (int n = 0; n < 4; ++n)
    {
      rows[n] = static_cast<const TLabel *>(input.At({ 0, pairs[1][y].index[n % 2], pairs[2][z].index[n / 2], 0 }));
      rowWeights[n] = pairs[1][y].weight[n % 2] * pairs[2][z].weight[n / 2];
    }
    std::uint8_t * const agree = storage.data();
    const auto [a, b, c, d] = rows;
    for (std::int64_t x = 0, count = input.box.size[0]; x < count; ++x)
    {
      agree[x] = (a[x * stride] == b[x * stride]) & (a[x * stride] == c[x * stride]) & (a[x * stride] == d[x * stride]);
    }
    auto *             target = static_cast<TLabel *>(output.At({ 0, y, z, 0 }));
    const std::int64_t targetStride = output.stride[0];
    for (const SamplePair & pair : pairs[0])
    {
      const auto [nearer, farther] = pair.index;
      TLabel winner = a[nearer * stride];
      if ((agree[nearer] & agree[farther] & (winner == a[farther * stride])) == 0)
      {
        TLabel labels[8];
        double weights[8];
        for (int n = 0; n < 8; ++n)
        {
          labels[n] = rows[n / 2][pair.index[n % 2] * stride];
          weights[n] = rowWeights[n / 2] * pair.weight[n % 2];
        }
        winner = WinnerOf(labels, weights, rule);
      }
      *target = winner;
      target += targetStride;
    }
  }
}
} // namespace

void
ResizeByLinearVote(const InputBuffer &  input,
                   const OutputBuffer & output,
                   const LinearVoting & voting,
                   const Executor &     executor)
{
  std::vector<SamplePair> pairs[3];
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    pairs[axis] = PairsAlong(input.box.size[axis], output.box.size[axis], voting.nearestAxis == axis);
  }
  VisitScalarType(input.type, [&](auto zero) {
    executor.Run(output.box.size[2],
                 [&](std::int64_t z) { VoteOnPlane<decltype(zero)>(input, output, pairs, z, voting.rule); });
  });
}
} // namespace ginterp::detail
