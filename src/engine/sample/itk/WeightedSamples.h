#ifndef ginterp_engine_sample_itk_WeightedSamples_h
#define ginterp_engine_sample_itk_WeightedSamples_h

#include "engine/sample/itk/AxisWeights.h"
#include "ginterp/detail/sample/Reader.h"
#include <limits>

namespace ginterp::detail
{
/** One thread's way to read a dense image of up to three dimensions by an ItkWeighting. */
class WeightedSamples
{
public:
  explicit WeightedSamples(const Reader & reader);

  /** Sets one channel's values at the points begin ... end-1. A point outside the image gets 0. */
  void
  Read(const PointBatch & indices, int begin, int end, std::int64_t channel, double * values);

private:
  /** Some of the located samples of each axis, with their weights. */
  struct Taps
  {
    std::int64_t                  offset{}; // of the first sample
    std::array<std::int64_t, 3>   count{};
    std::array<const double *, 3> weights{};
  };

  /** Those around the heaviest, at most `most` along each axis. */
  Taps
  GetTaps(std::int64_t most = std::numeric_limits<std::int64_t>::max()) const;

  /** Calls visit(row, weight) for each row of the taps, with the product of the other axes' weights. */
  template <typename TScalar, typename TVisitor>
  void
  ForEachRowOf(const Taps & taps, const TScalar * scalars, const TVisitor & visit) const;

  /** Makes the candidates those of these taps. */
  template <typename TScalar>
  void
  Tally(const Taps & taps, const TScalar * labels);

  template <typename TScalar>
  double
  Sum(const TScalar * scalars) const;

  template <typename TScalar>
  double
  Vote(const TScalar * labels);

  struct Candidate
  {
    double label;
    double weight;
  };

  const ItkWeighting &       m_Weighting;
  const InputBuffer &        m_Samples;
  unsigned int               m_Dimension;
  std::array<AxisWeights, 3> m_Axes;
  std::vector<Candidate>     m_Candidates;

  /** A lead in the vote of no more than this may be round-off's. */
  double m_Doubt{};
};
} // namespace ginterp::detail

#endif
