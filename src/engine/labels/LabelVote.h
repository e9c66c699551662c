#ifndef ginterp_engine_labels_LabelVote_h
#define ginterp_engine_labels_LabelVote_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Model.h"

#include <optional>

namespace ginterp::detail
{
/** The model that votes: `model`, with keys in place of each kernel that needs a prefilter.
 * Prefiltering the indicator of every label would cost time in proportion to their number. */
Model
VotingModelOf(const Model & model);

/** Interpolation of a label map. The candidates are the labels at the corners of a point's cell, and the one whose
 * indicator function interpolates highest wins. In a tie, that of the nearest sample does. */
class LabelVote
{
public:
  /** `model` is a VotingModelOf. Samples where the uint8 `mask` is zero have no vote. */
  LabelVote(const InputBuffer & labels, const std::optional<InputBuffer> & mask, const Model & model);

  /** The offset, within the channel, of a sample that has the winning label. */
  std::int64_t
  Winner(const Vector & point, std::int64_t channel) const;

private:
  struct Taps;

  template <typename TLabel>
  std::int64_t
  WinnerAs(const Vector & point, const TLabel * labels) const;

  Taps
  CornersAlong(unsigned int axis, double x) const;

  Taps
  TapsAlong(unsigned int axis, double x) const;

  void
  Append(unsigned int axis, std::int64_t index, double weight, Taps & taps) const;

  template <typename TVisitor>
  void
  ForEachSample(const Taps (&taps)[MaximumDimension], TVisitor && visit) const;

  InputBuffer                        m_Labels;
  std::optional<InputBuffer>         m_Mask;
  Model                              m_Model;
  std::array<bool, MaximumDimension> m_Nearest{};
};
} // namespace ginterp::detail

#endif
