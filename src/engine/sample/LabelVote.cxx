#include "engine/sample/LabelVote.h"

#include "engine/geometry/Coordinates.h"
#include "engine/geometry/Folding.h"
#include "engine/image/Rows.h"
#include "kernels/RecursiveFilter.h"

#include <cstring>
#include <numeric>
#include <utility>
#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** Scores this close are tied, so that round-off decides nothing. */
constexpr double TieMargin = 1e-9;

bool
Beats(double score, double best, bool winsTie)
{
  return score > (winsTie ? best - TieMargin : best + TieMargin);
}

/** A bit for each element that is `label`. */
template <typename TScalar>
std::uint64_t
PlacesOf(const TScalar (&window)[64], TScalar label)
{
  std::uint8_t equal[64];
  std::transform(window, window + 64, equal, [label](TScalar other) { return other == label; });
  std::uint64_t places = 0;
  for (int first = 0; first < 64; first += 8)
  {
    // On a little-endian machine, this product gathers the low bits of eight bytes in its top byte.
    constexpr std::uint64_t gatherer = 0x0102040810204080;
    constexpr int           topByte = 56;
    std::uint64_t           bytes{};
    std::memcpy(&bytes, equal + first, sizeof(bytes));
    places |= (bytes * gatherer >> topByte) << first;
  }
  return places;
}

/** Whether a place in the middle of the 4 x 4 x 4 window lies in a 2 x 2 x 2 block of the given places. */
bool
LiesInBlock(std::uint64_t places, int place)
{
  constexpr int toNextColumn = 1;
  constexpr int toNextRow = 4;
  constexpr int toNextPlane = 16;
  std::uint64_t firstCorners = places & places >> toNextColumn;
  firstCorners &= firstCorners >> toNextRow;
  firstCorners &= firstCorners >> toNextPlane;

  // The blocks that hold the place have their first corners in the block that ends at it.
  constexpr std::uint64_t pair = 1 | 1 << toNextColumn;
  constexpr std::uint64_t square = pair | pair << toNextRow;
  constexpr std::uint64_t block = square | square << toNextPlane;
  return (firstCorners & block << (place - toNextColumn - toNextRow - toNextPlane)) != 0;
}

/** Whether the corners of a cell have the same bytes. Equal labels with other bytes just take the vote. */
template <typename TScalar>
bool
HasOneLabel(const TScalar * first, std::int64_t rowStride, std::int64_t planeStride)
{
  using Word = std::conditional_t<sizeof(TScalar) == 1,
                                  std::uint16_t,
                                  std::conditional_t<sizeof(TScalar) == 2, std::uint32_t, std::uint64_t>>;
  Word                  differences = first[0] != first[1];
  constexpr std::size_t scalarsPerWord = sizeof(TScalar) < sizeof(Word) ? 2 : 1;
  for (std::size_t part = 0; part < 2; part += scalarsPerWord)
  {
    const auto wordAt = [&](std::int64_t offset) {
      Word word{};
      std::memcpy(&word, first + offset + part, sizeof(word));
      return word;
    };
    differences |= (wordAt(0) ^ wordAt(rowStride)) | (wordAt(0) ^ wordAt(planeStride)) |
                   (wordAt(0) ^ wordAt(rowStride + planeStride));
  }
  return differences == 0;
}

/** Whether `own` leads at the corners of a cell by more than all other taps can change. `absolute` is the sum of the
 * magnitudes of all 64 weights. That settles most cells on a border. */
template <typename TScalar>
bool
CornersDecide(const TScalar * first, const Index & stride, TScalar own, const double (&weights)[3][4], double absolute)
{
  // Which corners match is too irregular for branches.
  static constexpr double counts[]{ 0, 1 };
  const double *          x = weights[0];
  const double *          y = weights[1];
  const double *          z = weights[2];
  const auto   ofRow = [&](const TScalar * row) { return counts[row[0] == own] * x[1] + counts[row[1] == own] * x[2]; };
  const auto   ofPlane = [&](const TScalar * plane) { return ofRow(plane) * y[1] + ofRow(plane + stride[1]) * y[2]; };
  const double score = ofPlane(first) * z[1] + ofPlane(first + stride[2]) * z[2];

  // Every other tap, be it a corner or not, changes the lead by at most its magnitude.
  return 2 * score > absolute + 2 * TieMargin;
}

/** The definition of a thin sample, as an opening and a dilation of the bits of LabelVote::MatchesAround. */
template <std::size_t VBits>
bool
IsCentreThin(const std::bitset<VBits> & matches, const AxisSet & nearest)
{
  using Bits = std::bitset<VBits>;
  const auto alongAxes = [&](Bits bits, const auto & step) {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      bits = nearest[axis] ? bits : step(bits, std::size_t{ 1 } << 3 * axis);
    }
    return bits;
  };
  const auto touching = [&](const Bits & set) {
    return alongAxes(set, [](const Bits & bits, std::size_t shift) { return bits | bits << shift | bits >> shift; });
  };
  const Bits blocks = alongAxes(matches, [](const Bits & bits, std::size_t shift) { return bits & bits >> shift; });
  const Bits solid = alongAxes(blocks, [](const Bits & bits, std::size_t shift) { return bits | bits << shift; });
  const Bits centre = alongAxes(Bits(1), [](const Bits & bits, std::size_t shift) { return bits << 3 * shift; });
  return (solid & centre).none() && (matches & ~touching(solid) & touching(centre)).any();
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
    m_Hull.low[axis] = static_cast<double>(labels.box.start[axis]);
    m_Hull.high[axis] = m_Hull.low[axis] + static_cast<double>(labels.box.size[axis] - 1);
  }
  m_HasInterior = !mask && labels.channels == 1 && labels.stride[0] == 1 && !m_Nearest[0] && labels.box.size[3] == 1;
  m_HasInterior = m_HasInterior && TabulateKernels();
}

bool
LabelVote::TabulateKernels()
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (m_Labels.box.size[axis] == 1)
    {
      m_Polynomial[axis][0][1] = 1;
      continue;
    }
    const Kernel & kernel = m_Model.kernels[axis];
    const int      taps = kernel.GetSupport();
    if (m_Nearest[axis] || (taps != 2 && taps != 4) || kernel.GetDegree() > 3)
    {
      return false;
    }
    m_Stride[axis] = m_Labels.stride[axis];
    for (int piece = 0; piece < taps; ++piece)
    {
      for (int power = 0; power <= kernel.GetDegree(); ++power)
      {
        m_Polynomial[axis][power][1 + taps / 2 - piece] = kernel.GetPieces()[piece][power];
      }
    }
  }
  return true;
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

template <typename TScalar, std::size_t VBits>
std::bitset<VBits>
LabelVote::MatchesAround(const Index & sample) const
{
  Box   around;
  Index first; // the place of its first sample among the bits
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t reach = m_Nearest[axis] ? 0 : 3;
    const std::int64_t before = std::min(reach, sample[axis] - m_Labels.box.start[axis]);
    const std::int64_t after = std::min(reach, m_Labels.box.start[axis] + m_Labels.box.size[axis] - 1 - sample[axis]);
    SetSpan(around, axis, { sample[axis] - before, before + 1 + after });
    first[axis] = reach - before;
  }
  const std::int64_t own = m_Labels.OffsetOf(sample);
  const auto *       scalars = static_cast<const TScalar *>(m_Labels.data);
  const bool         plain = m_Labels.channels == 1 && !m_Mask;
  std::bitset<VBits> matches;
  std::uint64_t      plane = 0;
  ForEachRow(around, [&](const Index & index) {
    const auto         placeAlong = [&](unsigned int axis) { return index[axis] - around.start[axis] + first[axis]; };
    const std::int64_t start = m_Labels.OffsetOf(index);
    std::uint64_t      row = 0;
    for (std::int64_t i = around.size[0]; i-- > 0;)
    {
      const std::int64_t other = start + i * m_Labels.stride[0];
      row = 2 * row +
            (plain ? scalars[other] == scalars[own]
                   : SameLabel<TScalar>(m_Labels, own, other) &&
                       (!m_Mask || static_cast<const std::uint8_t *>(m_Mask->At(index))[i * m_Mask->stride[0]] != 0));
    }
    plane |= row << (first[0] + 8 * placeAlong(1));
    if (index[1] + 1 == around.start[1] + around.size[1])
    {
      matches |= std::bitset<VBits>(std::exchange(plane, 0)) << 64 * (placeAlong(2) + 8 * placeAlong(3));
    }
  });
  return matches;
}

template <typename TScalar>
bool
LabelVote::IsThin(const Index & sample) const
{
  return m_Nearest[3] ? IsCentreThin(MatchesAround<TScalar, 1 << 9>(sample), m_Nearest)
                      : IsCentreThin(MatchesAround<TScalar, 1 << 12>(sample), m_Nearest);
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
    x[axis] = SnappedToHalves(x[axis], m_Model.tieTolerance);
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
  int winner = 0;
  for (int i = 1; i < count; ++i)
  {
    const bool winsTie = winner != 0 && IsLesserLabel<TScalar>(m_Labels, candidates[i], candidates[winner]);
    winner = Beats(scores[i], scores[winner], winsTie) ? i : winner;
  }
  if (winner == 0 || IsThin<TScalar>(NearestIndex(point, m_Labels.box, m_Model.NearestRounding())))
  {
    return candidates[0];
  }
  return candidates[winner];
}

template <typename TScalar>
std::int64_t
LabelVote::InteriorWinner(const Vector & point, std::int64_t cell, const double (&fraction)[3]) const
{
  const TScalar * labels = static_cast<const TScalar *>(m_Labels.data) + cell;
  double          weights[3][4];
  double          total = 1;
  double          absolute = 1;
  int             nearest = 0; // in the window
  int             toOther[3];  // from there to the cell's other corner, if the point has left the nearest one
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto & c = m_Polynomial[axis];
    const double t = fraction[axis];
    for (int tap = 0; tap < 4; ++tap)
    {
      weights[axis][tap] = ((c[3][tap] * t + c[2][tap]) * t + c[1][tap]) * t + c[0][tap];
    }
    const auto & w = weights[axis];
    total *= (w[0] + w[1]) + (w[2] + w[3]);
    absolute *= (std::abs(w[0]) + std::abs(w[1])) + (std::abs(w[2]) + std::abs(w[3]));
    const int step = 1 << (2 * axis);
    nearest += t < 0.5 ? step : 2 * step;
    toOther[axis] = t < 0.5 ? (t > 0 ? step : 0) : -step;
  }

  const auto offsetOf = [&](int place) {
    return cell + (place % 4 - 1) + (place / 4 % 4 - 1) * m_Stride[1] + (place / 16 - 1) * m_Stride[2];
  };
  if (CornersDecide(labels, m_Stride, labels[offsetOf(nearest) - cell], weights, absolute))
  {
    return offsetOf(nearest);
  }

  TScalar window[64];
  for (std::int64_t row = 0; row < 16; ++row)
  {
    std::memcpy(
      window + 4 * row, labels - 1 + (row % 4 - 1) * m_Stride[1] + (row / 4 - 1) * m_Stride[2], 4 * sizeof(TScalar));
  }

  // A row's share of a label's score is the sum of some of its four weights, so all 16 such sums are tabulated.
  double sums[16];
  sums[0] = 0;
  for (int tap = 0; tap < 4; ++tap)
  {
    for (int lower = 0; lower < 1 << tap; ++lower)
    {
      sums[(1 << tap) + lower] = sums[lower] + weights[0][tap];
    }
  }
  const auto scoreOf = [&](std::uint64_t places) {
    double score = 0;
    for (int z = 0; z < 4; ++z, places >>= 16)
    {
      score += weights[2][z] * ((weights[1][0] * sums[places & 15] + weights[1][1] * sums[places >> 4 & 15]) +
                                (weights[1][2] * sums[places >> 8 & 15] + weights[1][3] * sums[places >> 12 & 15]));
    }
    return score;
  };

  const std::uint64_t own = PlacesOf(window, window[nearest]);
  std::uint64_t       seen = own;
  double              best = scoreOf(own);
  int                 winner = nearest;
  // No other label can beat one that has half of the positive weights, whose sum is (total + absolute) / 2.
  const bool isAhead = 4 * best > total + absolute;
  if (isAhead)
  {
    return offsetOf(nearest);
  }
  for (int corner = 1; corner < 8; ++corner)
  {
    const int place = nearest + corner % 2 * toOther[0] + corner / 2 % 2 * toOther[1] + corner / 4 * toOther[2];
    if ((seen >> place & 1) == 0)
    {
      const std::uint64_t places = PlacesOf(window, window[place]);
      const double        score = scoreOf(places);
      seen |= places;
      if (Beats(score, best, winner != nearest && window[place] < window[winner]))
      {
        winner = place;
        best = score;
      }
    }
  }
  if (winner != nearest)
  {
    const bool isSolid = LiesInBlock(own, nearest);
    winner =
      !isSolid && IsThin<TScalar>(NearestIndex(point, m_Labels.box, m_Model.NearestRounding())) ? nearest : winner;
  }
  return offsetOf(winner);
}

template <typename TScalar>
void
LabelVote::FindInteriorWinners(const PointBatch & points, int begin, int end, std::int64_t * offsets) const
{
  const auto * labels = static_cast<const TScalar *>(m_Labels.data);
  const Index  stride = m_Stride;
  InputBuffer  cells = m_Labels;
  for (int axis = 0; axis < 3; ++axis)
  {
    cells.box.size[axis] -= std::int64_t{ stride[axis] != 0 };
  }
  NearestOffsets(points, begin, end, cells, offsets, m_Model.tieTolerance);

  // In the rim around the samples, the corners are among those of the last cell, unless the image is periodic.
  const PointSet plain =
    m_Model.boundary == Boundary::Periodic ? PointsWithin(points, m_Hull.low, m_Hull.high) : ~PointSet{};
  PointSet uniform = 0;
  for (int i = end; i-- > begin;)
  {
    uniform = 2 * uniform + PointSet{ HasOneLabel(labels + offsets[i], stride[1], stride[2]) };
  }

  for (PointSet rest = FirstPoints(end) & ~FirstPoints(begin) & ~(uniform << begin & plain); rest != 0;
       rest &= rest - 1)
  {
    const int i = FirstOf(rest);
    double    fraction[3]{};
    bool      interior = true;
    for (int axis = 0; axis < 3; ++axis)
    {
      if (stride[axis] != 0)
      {
        const double x = SnappedToHalves(points.coordinate[axis][i] - static_cast<double>(cells.box.start[axis]),
                                         m_Model.tieTolerance);
        interior = interior && x >= 1 && x < static_cast<double>(cells.box.size[axis] - 1);
        fraction[axis] = interior ? x - static_cast<double>(static_cast<std::int64_t>(x)) : 0;
      }
    }
    offsets[i] =
      interior ? InteriorWinner<TScalar>(points.Get(i), offsets[i], fraction) : WinnerAs<TScalar>(points.Get(i));
  }
}

std::int64_t
LabelVote::FindWinner(const Vector & point) const
{
  return VisitScalarType(m_Labels.type, [&](auto zero) { return WinnerAs<decltype(zero)>(point); });
}

void
LabelVote::FindWinners(const PointBatch & points, int begin, int end, std::int64_t * offsets) const
{
  VisitScalarType(m_Labels.type, [&](auto zero) {
    if (m_HasInterior)
    {
      FindInteriorWinners<decltype(zero)>(points, begin, end, offsets);
      return;
    }
    for (int i = begin; i < end; ++i)
    {
      offsets[i] = WinnerAs<decltype(zero)>(points.Get(i));
    }
  });
}
} // namespace ginterp::detail
