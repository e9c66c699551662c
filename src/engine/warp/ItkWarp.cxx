#include "engine/warp/ItkWarp.h"

#include "engine/image/Copy.h"
#include "engine/sample/BatchReader.h"
#include "engine/sample/Missing.h"
#include "engine/walk/Domain.h"

namespace ginterp::detail
{
namespace
{
/** Writes batches of pixels, for one thread. */
class ItkWriter
{
public:
  ItkWriter(const Reader & reader, const ItkFallback & fallback, const OutputBuffer & output)
    : m_Batch(reader)
    , m_Reader(reader)
    , m_Fallback(fallback)
    , m_Output(output)
  {
    m_Batch.LookAhead(NextRows);
  }

  void
  Write(const Domain & domain, const Mapping & toIndices, const Box & batch)
  {
    domain.Map(toIndices, batch, m_Indices);
    const int      count = m_Indices.count;
    const PointSet inside = m_SurelyInside.Inside(m_Indices);
    PointSet       uncertain = 0;
    if (inside != FirstPoints(count))
    {
      uncertain = m_PerhapsInside.Inside(m_Indices) & ~inside;
    }
    if (inside != 0 && m_Reader.CopiesSamples())
    {
      uncertain |= inside & Ties();
    }
    for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
    {
      if (inside != 0)
      {
        Read(channel);
        uncertain |= m_Reader.CopiesSamples() ? 0 : inside & NotFinite();
      }
      SetOutside(inside, count, ChannelValue(m_Reader.GetReading().fill, channel), m_Values);
      if (IsInteger(m_Output.type))
      {
        Truncate();
      }
      m_Store(m_Values, count, m_Output.At(batch.start, channel), m_Output.stride[0]);
    }
    if (uncertain != 0 && m_Fallback.recompute)
    {
      Recompute(batch, uncertain);
    }
  }

private:
  void
  Read(std::int64_t channel)
  {
    if (m_Output.channels == 1 && m_Reader.GetReading().method != ReadingMethod::Weighted)
    {
      m_Batch.ReadScalars(m_Indices, m_Values);
      return;
    }
    if (channel == 0)
    {
      m_Batch.Locate(m_Indices, 0, m_Indices.count);
    }
    m_Batch.Read(channel, m_Values);
  }

  void
  Recompute(Box batch, PointSet points) const
  {
    const auto recompute = [&, start = batch.start[0]](int first, int last) {
      SetSpan(batch, 0, { start + first, last - first + 1 });
      m_Fallback.recompute(batch);
    };
    // With these interpolators, a pixel costs ITK more than a call does.
    if (m_Reader.GetReading().method == ReadingMethod::Weighted)
    {
      ForEachPoint(points, [&](int i) { recompute(i, i); });
    }
    else
    {
      recompute(FirstOf(points), LastOf(points));
    }
  }

  void
  Truncate()
  {
    // A whole number stays what it is, whichever way its round-off went.
    constexpr double roundOff = 1e-9;
    constexpr double beyondAnyPixel = 0x1p62;
    for (int i = 0; i < m_Indices.count; ++i)
    {
      const double value = m_Values[i] + std::copysign(roundOff, m_Values[i]);
      m_Values[i] = std::abs(value) < beyondAnyPixel ? static_cast<double>(static_cast<std::int64_t>(value)) : value;
    }
  }

  template <typename TTest>
  PointSet
  PointsWhere(const double * values, TTest test) const
  {
    // Counting is vectorised, and nearly always finds none.
    int found = 0;
    for (int i = 0; i < m_Indices.count; ++i)
    {
      found += test(values[i]);
    }
    if (found == 0)
    {
      return 0;
    }
    PointSet points = 0;
    for (int i = 0; i < m_Indices.count; ++i)
    {
      points |= PointSet{ test(values[i]) } << i;
    }
    return points;
  }

  PointSet
  NotFinite() const
  {
    return PointsWhere(m_Values, [](double value) { return !std::isfinite(value); });
  }

  PointSet
  Ties() const
  {
    const auto isHalfway = [limit = 0.5 - m_Fallback.roundOff](double x) { return DistanceToSample(x) > limit; };
    PointSet   ties = 0;
    for (unsigned int axis = 0; axis < m_Reader.GetReading().dimension; ++axis)
    {
      ties |= PointsWhere(m_Indices.coordinate[axis], isHalfway);
    }
    return ties;
  }

  BatchReader m_Batch;
  PointBatch  m_Indices;
  alignas(CacheLine) double m_Values[PointBatch::Capacity]{};
  const Reader &          m_Reader;
  const ItkFallback &     m_Fallback;
  const OutputBuffer &    m_Output;
  const RowStorer<double> m_Store{ SelectRowConverters<double>(m_Output.type).store };
  const Extent            m_SurelyInside{
    ExtentOf(m_Reader.GetReading(), m_Reader.GetSource().samples.box).Widened(-m_Fallback.roundOff)
  };
  const Extent m_PerhapsInside{ m_SurelyInside.Widened(2 * m_Fallback.roundOff) };
};
} // namespace

void
WarpAsItk(const IndexMapping & mapping,
          const Reader &       reader,
          const ItkFallback &  fallback,
          const OutputBuffer & output,
          const Executor &     executor)
{
  const Domain domain({ output.box }, std::nullopt);
  PreferHugePages(output);
  ForEachBatch(domain, executor, [&] {
    return [&, writer = std::make_unique<ItkWriter>(reader, fallback, output)](std::int64_t, const Box & batch) {
      writer->Write(domain, mapping.exact, batch);
    };
  });
}
} // namespace ginterp::detail
