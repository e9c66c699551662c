#ifndef ginterp_detail_sample_Reader_h
#define ginterp_detail_sample_Reader_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/geometry/OnSample.h"
#include "ginterp/detail/sample/Derivatives.h"
#include "ginterp/detail/sample/Reading.h"
#include "ginterp/detail/sample/Source.h"

#include <memory>

namespace ginterp::detail
{
class Coefficients;
class LabelVote;
class NonSeparableCoefficients;
class WeightTable;

/** The sums over the coefficients at one point. They are chosen once, for the processor, the dimension and the taps. */
struct PointRoutines
{
  template <typename TResult>
  using Routine = void (*)(const void * array, const double * x, std::int64_t first, std::int64_t count, TResult *);

  Routine<double>  value;
  Routine<Tangent> gradient;
  Routine<Jet>     hessian;
};

/** \class Reader
 * An image as a function of its continuous index. Whatever reads an image at points does so here, or in batches through
 * a BatchReader, so alpha, missing samples, labels, ranges and bounds are handled once.
 *
 * It is immutable, so threads and consumers may share it. Reading allocates nothing and accepts any index; beyond the
 * box, the boundary rule applies. An axis with one sample is constant. Where the function or a derivative jumps, the
 * result is the mean of both sides. A single index has Reading::dimension coordinates. */
class Reader
{
public:
  /** Runs the prefilter, unless `prepared`, a reader of the same samples and model, has coefficients to share. The
   * samples must outlive the reader if it returns or copies them, or is bounded. */
  GINTERP_EXPORT
  Reader(Reading reading, Source source, const Executor & executor, const Reader * prepared = nullptr);

  /** With coefficients of the source that have been computed elsewhere. */
  Reader(Reading reading, Source source, std::shared_ptr<const Coefficients> coefficients);

  const Reading &
  GetReading() const
  {
    return m_Reading;
  }

  const Source &
  GetSource() const
  {
    return m_Source;
  }

  /** Null unless the method is ReadingMethod::Coefficients. */
  const std::shared_ptr<const Coefficients> &
  GetCoefficients() const
  {
    return m_Coefficients;
  }

  /** Null unless the method is ReadingMethod::Weighted, with other weights than linear ones. */
  const WeightTable *
  GetWeightTable(unsigned int axis) const
  {
    return m_WeightTables[axis].get();
  }

  /** The kernels of the image's axes, as one. */
  GINTERP_EXPORT Kernel
  GetKernel() const;

  /** Whether the mask hides the sample at this index, which lies in the box. */
  bool
  IsMasked(const Index & index) const
  {
    return m_Source.mask && *static_cast<const std::uint8_t *>(m_Source.mask->At(index)) == 0;
  }

  /** The values of `count` channels, from `firstChannel` on. */
  void
  Read(const double * index, std::int64_t firstChannel, std::int64_t count, double * values) const
  {
    if (IsPlainAt(index))
    {
      m_Routines.value(m_Array, index, firstChannel, count, values);
    }
    else
    {
      ReadInFull(index, firstChannel, count, values);
    }
  }

  /** One channel's value with its derivatives by the index. They are zero where a range or the bounds change the value,
   * and for a method that copies samples. */
  void
  Read(const double * index, std::int64_t channel, Tangent & tangent) const
  {
    if (IsPlainAt(index))
    {
      m_Routines.gradient(m_Array, index, channel, 1, &tangent);
    }
    else
    {
      ReadInFull(index, channel, tangent);
    }
  }

  void
  Read(const double * index, std::int64_t channel, Jet & jet) const
  {
    if (IsPlainAt(index))
    {
      m_Routines.hessian(m_Array, index, channel, 1, &jet);
    }
    else
    {
      ReadInFull(index, channel, jet);
    }
  }

  /** The gradient alone, which is quicker on a sample. */
  Vector
  ReadGradient(const double * index, std::int64_t channel) const
  {
    Tangent tangent;
    if (m_IsPlain)
    {
      m_Routines.gradient(m_Array, index, channel, 1, &tangent);
    }
    else
    {
      ReadInFull(index, channel, tangent);
    }
    return tangent.gradient;
  }

  /** The values of one channel at a batch of indices. */
  GINTERP_EXPORT void
  Read(const PointBatch & indices, std::int64_t channel, double * values) const;

  /** The points that get a sample's own values because they lie on it. */
  PointSet
  FindPointsOnSamples(const PointBatch & indices) const;

  /** Whether each value is a copy of one sample. */
  bool
  CopiesSamples() const
  {
    return m_Reading.method == ReadingMethod::Nearest || m_Reading.method == ReadingMethod::Vote;
  }

  /** If so: for the indices begin ... end-1, which lie within the image, the offsets of those samples. */
  void
  FindSamples(const PointBatch & indices, int begin, int end, std::int64_t * offsets) const;

private:
  void
  Use(std::shared_ptr<const Coefficients> coefficients);

  /** Whether the result is just the sum over the coefficients, as it is at most points of most images. */
  bool
  IsPlainAt(const double * index) const
  {
    return m_IsPlain && !(m_Reading.returnsSamples && IsOnSample(index[0]));
  }

  GINTERP_EXPORT void
  ReadInFull(const double * index, std::int64_t firstChannel, std::int64_t count, double * values) const;
  GINTERP_EXPORT void
  ReadInFull(const double * index, std::int64_t channel, Tangent & tangent) const;
  GINTERP_EXPORT void
  ReadInFull(const double * index, std::int64_t channel, Jet & jet) const;

  template <typename TJet>
  void
  Differentiate(PointRoutines::Routine<TJet> routine, const double * index, std::int64_t channel, TJet & jet) const;

  /** The values before any clamping, where they are not a sample's. */
  void
  Interpolate(const double * index, std::int64_t firstChannel, std::int64_t count, double * values) const;

  /** Holds a value within the corners of its cell, if the reading is bounded. */
  double
  Bounded(double value, const double * index, std::int64_t channel) const;

  /** The offset of the sample whose values the index gets, if there is one. */
  std::optional<std::int64_t>
  FindSample(const double * index) const;

  Reading m_Reading;
  Source  m_Source;

  std::shared_ptr<const Coefficients>             m_Coefficients;
  std::shared_ptr<const NonSeparableCoefficients> m_NonSeparable;
  std::shared_ptr<const LabelVote>                m_Vote;

  std::array<std::shared_ptr<const WeightTable>, MaximumDimension> m_WeightTables;

  const void *  m_Array{};
  PointRoutines m_Routines{};
  bool          m_IsPlain{};
};
} // namespace ginterp::detail

#endif
