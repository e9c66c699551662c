#ifndef ginterp_engine_sample_LabelVote_h
#define ginterp_engine_sample_LabelVote_h

#include "engine/geometry/Bounds.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/prefilter/Model.h"

#include <bitset>
#include <cmath>
#include <optional>

namespace ginterp::detail
{
/** The model that votes: `model`, with keys in place of each kernel that needs a prefilter.
 * Prefiltering the indicator of every label would cost time in proportion to their number. */
Model
VotingModelOf(const Model & model);

template <typename TScalar>
bool
IsNaN([[maybe_unused]] TScalar value)
{
  if constexpr (std::is_floating_point_v<TScalar>)
  {
    return std::isnan(value);
  }
  return false;
}

/** Whether the pixels at two offsets agree in every channel. */
template <typename TScalar>
bool
SameLabel(const InputBuffer & labels, std::int64_t a, std::int64_t b)
{
  const auto * scalars = static_cast<const TScalar *>(labels.data);
  if (scalars[a] != scalars[b])
  {
    return false;
  }
  for (std::int64_t channel = 1; channel < labels.channels; ++channel)
  {
    if (scalars[a + channel * labels.channelStride] != scalars[b + channel * labels.channelStride])
    {
      return false;
    }
  }
  return true;
}

/** Orders the pixels at two offsets by their values, with NaN last. The lesser wins where labels tie, which does not
 * depend on the order in which they were met. */
template <typename TScalar>
bool
IsLesserLabel(const InputBuffer & labels, std::int64_t a, std::int64_t b)
{
  const auto * scalars = static_cast<const TScalar *>(labels.data);
  for (std::int64_t channel = 0; channel < labels.channels; ++channel)
  {
    const TScalar x = scalars[a + channel * labels.channelStride];
    const TScalar y = scalars[b + channel * labels.channelStride];
    if (x != y && !(IsNaN(x) && IsNaN(y)))
    {
      return x < y || IsNaN(y);
    }
  }
  return false;
}

/** Interpolation of a label map. The candidates are the labels at the corners of a point's cell, and the one whose
 * indicator function interpolates highest wins. In a tie, that of the nearest sample does, or else the least.
 *
 * A point, a line or a sheet that is one sample thick would lose most votes, so the nearest sample also wins if it is
 * thin. A sample is solid if it lies in a block of its label that is two samples wide along each interpolated axis. It
 * is free if no sample of its label that touches it is solid, and thin if it is free or touches a free one of its
 * label. The steps and bumps on a solid region's border are thus still smoothed. */
class LabelVote
{
public:
  /** How far from a point a sample still matters to whether the nearest one is thin. */
  static constexpr std::int64_t ThinReach = 4;

  /** `model` is a VotingModelOf. Samples where the uint8 `mask` is zero have no vote. */
  LabelVote(const InputBuffer & labels, const std::optional<InputBuffer> & mask, const Model & model);

  /** For each of the points begin ... end-1, the offset of a pixel that has the winning label. */
  void
  FindWinners(const PointBatch & points, int begin, int end, std::int64_t * offsets) const;

  /** The same for one point. */
  std::int64_t
  FindWinner(const Vector & point) const;

private:
  struct Taps;

  /** The same, quickly for points whose cell has one label or whose 4 x 4 x 4 samples need no folding. */
  template <typename TScalar>
  void
  FindInteriorWinners(const PointBatch & points, int begin, int end, std::int64_t * offsets) const;

  /** For such a point, whose `cell` has several labels, and starts at that offset. */
  template <typename TScalar>
  std::int64_t
  InteriorWinner(const Vector & point, std::int64_t cell, const double (&fraction)[3]) const;

  template <typename TScalar>
  std::int64_t
  WinnerAs(const Vector & point) const;

  template <typename TScalar>
  bool
  IsThin(const Index & sample) const;

  /** A bit for each sample within three steps of `sample` that is visible and has its label, 8 bits to an axis. */
  template <typename TScalar, std::size_t VBits>
  std::bitset<VBits>
  MatchesAround(const Index & sample) const;

  /** Fills m_Polynomial and m_Stride. Returns false if the kernels do not suit FindInteriorWinners. */
  bool
  TabulateKernels();

  Taps
  CornersAlong(unsigned int axis, double x) const;

  Taps
  TapsAlong(unsigned int axis, double x) const;

  void
  Append(unsigned int axis, std::int64_t index, double weight, Taps & taps) const;

  template <typename TVisitor>
  void
  ForEachSample(const Taps (&taps)[MaximumDimension], TVisitor && visit) const;

  InputBuffer                m_Labels;
  std::optional<InputBuffer> m_Mask;
  Model                      m_Model;
  AxisSet                    m_Nearest{};
  Bounds                     m_Hull; // of the samples

  /** Whether FindInteriorWinners applies: to scalars in rows, with no mask, and with kernels of up to four taps. */
  bool m_HasInterior{};

  /** By axis, power and tap. An axis with one sample has a stride of 0, and the second tap alone. */
  double m_Polynomial[3][4][4]{};
  Index  m_Stride{};
};
} // namespace ginterp::detail

#endif
