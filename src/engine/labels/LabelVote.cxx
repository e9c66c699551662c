#include "engine/labels/LabelVote.h"

#include "engine/geometry/Folding.h"
#include "engine/geometry/Rows.h"
#include "engine/warp/Traversal.h"
#include "kernels/RecursiveFilter.h"

#include <numeric>

namespace ginterp::detail
{
namespace
{
template <typename TTest>
bool
AnyIndex(const Box & box, const TTest & test)
{
  bool found = false;
  ForEachIndex(box, [&](const Index & index) { found = found || test(index); });
  return found;
}
} // namespace

/** Samples along one axis. */
struct LabelVote::Taps
{
  int          count;
  std::int64_t offset[Kernel::MaximumSupport];
  std::int64_t maskOffset[Kernel::MaximumSupport];
  double       weight[Kernel::MaximumSupport];
};

Model
VotingModelOf(const Model & model)
{
  Model voting = model;
  for (Kernel & kernel : voting.kernels)
  {
    kernel = kernel.IsInterpolating() ? kernel : Kernel::FromName("keys");
  }
  return voting;
}

LabelVote::LabelVote(const InputBuffer & labels, const std::optional<InputBuffer> & mask, const Model & model)
  : m_Labels(labels)
  , m_Mask(mask ? std::optional(mask->Crop(labels.box)) : std::nullopt)
  , m_Model(model)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    m_Nearest[axis] = labels.box.size[axis] == 1 || PicksNearestSample(model.kernels[axis]);
  }
}

inline void
LabelVote::Append(unsigned int axis, std::int64_t index, double weight, Taps & taps) const
{
  const std::int64_t folded = FoldIndex(index, m_Labels.box.size[axis], m_Model.boundary);
  taps.offset[taps.count] = folded * m_Labels.stride[axis];
  taps.maskOffset[taps.count] = m_Mask ? folded * m_Mask->stride[axis] : 0;
  taps.weight[taps.count++] = weight;
}

inline LabelVote::Taps
LabelVote::CornersAlong(unsigned int axis, double x) const
{
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): within the rim, below 0, the first sample is the nearest.
  const std::int64_t nearest = std::min(static_cast<std::int64_t>(x + 0.5), m_Labels.box.size[axis] - 1);
  Taps               taps;
  taps.count = 0;
  Append(axis, nearest, 1, taps);
  if (!m_Nearest[axis] && x != static_cast<double>(nearest))
  {
    Append(axis, nearest + (x > static_cast<double>(nearest) ? 1 : -1), 1, taps);
  }
  return taps;
}

LabelVote::Taps
LabelVote::TapsAlong(unsigned int axis, double x) const
{
  if (m_Nearest[axis])
  {
    return CornersAlong(axis, x);
  }
  const Kernel::Pieces & pieces = m_Model.kernels[axis].GetPieces();
  const double           u = x + static_cast<double>(pieces.size()) / 2;
  const double           cell = std::floor(u);
  const auto             horner = [t = u - cell](double sum, double coefficient) { return sum * t + coefficient; };
  Taps                   taps;
  taps.count = 0;
  for (const std::vector<double> & piece : pieces)
  {
    Append(axis,
           static_cast<std::int64_t>(cell) - taps.count,
           std::accumulate(piece.rbegin(), piece.rend(), 0.0, horner),
           taps);
  }
  return taps;
}

template <typename TVisitor>
void
LabelVote::ForEachSample(const Taps (&taps)[MaximumDimension], TVisitor && visit) const
{
  const auto * mask = m_Mask ? static_cast<const std::uint8_t *>(m_Mask->data) : nullptr;
  const auto & [x, y, z, t] = taps;
  for (int l = 0; l < t.count; ++l)
  {
    for (int k = 0; k < z.count; ++k)
    {
      for (int j = 0; j < y.count; ++j)
      {
        const std::int64_t row = t.offset[l] + z.offset[k] + y.offset[j];
        const std::int64_t maskRow = t.maskOffset[l] + z.maskOffset[k] + y.maskOffset[j];
        const double       weight = t.weight[l] * z.weight[k] * y.weight[j];
        for (int i = 0; i < x.count; ++i)
        {
          if (mask == nullptr || mask[maskRow + x.maskOffset[i]] != 0)
          {
            visit(row + x.offset[i], weight * x.weight[i]);
          }
        }
      }
    }
  }
}

Box
LabelVote::Around(const Index & sample, std::int64_t before, std::int64_t after) const
{
  Box box{ sample };
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    SetSpan(box, axis, m_Nearest[axis] ? SpanOf(box, axis) : Span{ sample[axis] - before, before + 1 + after });
  }
  return box;
}

template <typename TScalar>
bool
LabelVote::Matches(const Index & sample, const Index & other) const
{
  return m_Labels.box.Contains({ other }) &&
         SameLabel<TScalar>(m_Labels, m_Labels.OffsetOf(sample), m_Labels.OffsetOf(other)) &&
         (!m_Mask || *static_cast<const std::uint8_t *>(m_Mask->At(other)) != 0);
}

template <typename TScalar>
bool
LabelVote::IsSolid(const Index & sample) const
{
  const auto differs = [&](const Index & other) { return !Matches<TScalar>(sample, other); };
  return AnyIndex(Around(sample, 1, 0), [&](const Index & corner) { return !AnyIndex(Around(corner, 0, 1), differs); });
}

template <typename TScalar>
bool
LabelVote::IsThin(const Index & sample) const
{
  const auto isSolid = [&](const Index & other) { return Matches<TScalar>(sample, other) && IsSolid<TScalar>(other); };
  const auto isFree = [&](const Index & other) {
    return Matches<TScalar>(sample, other) && !AnyIndex(Around(other, 1, 1), isSolid);
  };
  return !IsSolid<TScalar>(sample) && AnyIndex(Around(sample, 1, 1), isFree);
}

template <typename TScalar>
std::int64_t
LabelVote::WinnerAs(const Vector & point) const
{
  Vector x{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double local = point[axis] - static_cast<double>(m_Labels.box.start[axis]);
    x[axis] = local > -0.5 ? std::min(local, static_cast<double>(m_Labels.box.size[axis]) - 0.5) : -0.5;
  }

  constexpr int corners = 1 << MaximumDimension;
  std::int64_t  candidates[corners];
  int           count = 0;
  const auto    find = [&](std::int64_t offset) {
    return std::find_if(
             candidates, candidates + count, [&](auto c) { return SameLabel<TScalar>(m_Labels, c, offset); }) -
           candidates;
  };
  ForEachSample({ CornersAlong(0, x[0]), CornersAlong(1, x[1]), CornersAlong(2, x[2]), CornersAlong(3, x[3]) },
                [&](std::int64_t offset, double) {
                  if (find(offset) == count)
                  {
                    candidates[count++] = offset;
                  }
                });
  if (count <= 1)
  {
    return count == 1 ? candidates[0] : 0;
  }

  double scores[corners + 1]{}; // the one after the candidates takes the votes for other labels
  ForEachSample({ TapsAlong(0, x[0]), TapsAlong(1, x[1]), TapsAlong(2, x[2]), TapsAlong(3, x[3]) },
                [&](std::int64_t offset, double weight) { scores[find(offset)] += weight; });
  scores[0] += 1e-9; // so that round-off decides no tie
  const auto winner = std::max_element(scores, scores + count) - scores;
  return candidates[winner == 0 || IsThin<TScalar>(NearestIndex(point, m_Labels.box)) ? 0 : winner];
}

std::int64_t
LabelVote::Winner(const Vector & point) const
{
  return VisitScalarType(m_Labels.type, [&](auto zero) { return WinnerAs<decltype(zero)>(point); });
}
} // namespace ginterp::detail
