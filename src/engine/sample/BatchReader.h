#ifndef ginterp_engine_sample_BatchReader_h
#define ginterp_engine_sample_BatchReader_h

#include "engine/geometry/Extent.h"
#include "engine/sample/BatchCorners.h"
#include "engine/sample/itk/WeightedSamples.h"
#include "engine/sample/routines/BatchSampler.h"
#include "engine/sample/routines/LinearRoutines.h"
#include "engine/sample/routines/SliceSampler.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** One thread's way to read a Reader at a batch of indices at once, in vector code. Its points lie within the image;
 * any other gets some value. Arrays of values are aligned, and have PointBatch::Capacity elements. */
class BatchReader
{
public:
  /** One channel at the points of a batch. */
  struct Values
  {
    alignas(CacheLine) double ofPoint[PointBatch::Capacity];
  };

  GINTERP_EXPORT explicit BatchReader(const Reader & reader);

  /** Whether the values are computed in float, and so can be read as floats. */
  static bool
  GivesFloats(const Reader & reader);

  /** Prepares the points begin ... end-1, which stay alive, for all channels. */
  void
  Locate(const PointBatch & indices, int begin, int end);

  /** The same for the first `count` points of a line, which stays alive. They are written to `indices` only if they are
   * needed there. */
  void
  Locate(const PointLine & line, int count, PointBatch & indices)
  {
    m_Begin = 0;
    m_End = count;
    m_HasAlphas = false;
    if (m_IsBounded || (!m_Floats && !m_Doubles))
    {
      LocateLineOtherwise(line, indices);
    }
    else if (m_Floats)
    {
      m_Floats->Locate(line, 0, count, indices);
    }
    else if (m_Doubles)
    {
      m_Doubles->Locate(line, 0, count, indices);
    }
  }

  /** A hint: later points will lie this far from the present ones. */
  void
  LookAhead(const Vector & distance);

  /** Sets those points' values of one channel, and may overwrite others. */
  void
  Read(std::int64_t channel, double * values);

  /** Only if GivesFloats. */
  void
  Read(std::int64_t channel, float * values)
  {
    if (m_FloatCorners)
    {
      ReadBounded(*m_FloatCorners, channel, values);
      return;
    }
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): GivesFloats has checked it.
    m_Floats->Sample(channel, values);
    Clamp(channel, values);
  }

  /** Locates and reads all points of a batch in a scalar image. If they all lie on samples, it returns those. */
  void
  ReadScalars(const PointBatch & indices, double * values);

  /** Locates and reads all points of a batch, also those beyond the image, for `count` channels from `firstChannel` on.
   * No bit of a point's value depends on the other points. */
  GINTERP_EXPORT void
  ReadAnywhere(const PointBatch & indices, std::int64_t firstChannel, std::int64_t count, Values * channels);

  /** The gradients of a scalar image by x, where the index has the derivative `indexByX`. */
  void
  ReadGradients(const PointBatch & indices, const Matrix & indexByX, PointBatch & gradients) const;

private:
  /** For a reading that is not just a sum over coefficients. */
  void
  LocateLineOtherwise(const PointLine & line, PointBatch & indices);

  /** Prepares the taps of the points begin ... end-1. */
  void
  LocateTaps(int begin, int end);

  /** Sums the taps of only those points whose bounds leave a choice. */
  template <typename TReal>
  void
  ReadBounded(BatchCorners<TReal> & corners, std::int64_t channel, TReal * values);

  /** The values from the coefficients, before any bounds. */
  void
  Interpolate(std::int64_t channel, double * values);

  /** The sums over the coefficients, before alpha and the ranges have had their say. */
  void
  Sum(std::int64_t channel, double * values);

  void
  Gather(std::int64_t channel, double * values) const;

  template <typename TReal>
  void
  Clamp(std::int64_t channel, TReal * values) const
  {
    if (const std::vector<ValueRange> & ranges = m_Reader.GetSource().ranges; !ranges.empty())
    {
      const auto clamp = [range = ranges[channel]](TReal value) { return range.Clamp(value); };
      std::transform(values + m_Begin, values + m_End, values + m_Begin, clamp);
    }
  }

  std::optional<BatchSampler<float>>  m_Floats;
  std::optional<BatchSampler<double>> m_Doubles;
  std::optional<BatchCorners<float>>  m_FloatCorners;
  std::optional<BatchCorners<double>> m_DoubleCorners;
  std::optional<WeightedSamples>      m_Weighted;
  alignas(CacheLine) double m_Alphas[PointBatch::Capacity];
  alignas(CacheLine) std::int64_t m_Offsets[PointBatch::Capacity];
  std::unique_ptr<SliceSampler> m_Slices;
  const Reader &                m_Reader;
  Extent                        m_Extent;
  const PointBatch *            m_Indices{};

  /** Set if the points are known only as a line, with room for their coordinates. */
  const PointLine * m_Line{};
  PointBatch *      m_RoomForLine{};

  LinearRoutines m_Linear{};
  int            m_Begin{};
  int            m_End{};
  bool           m_HasAlphas{};
  bool           m_HasTaps{};
  bool           m_IsBounded{};
};
} // namespace ginterp::detail

#endif
