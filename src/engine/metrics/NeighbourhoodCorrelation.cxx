#include "base/Memory.h"
#include "engine/metrics/Evaluation.h"
#include "ginterp/detail/metrics/Metrics.h"

namespace ginterp::detail
{
namespace
{
/** The sums over the windows around one row's pixels, for rows that are visited in order.
 *
 * Each sum is made afresh from its terms. A running sum would be cheaper, but would leave its round-off in a flat
 * background, where the correlation has no scale to drown it. */
class WindowSums
{
public:
  enum Term : std::uint8_t
  {
    Points,
    Fixed,
    Moving,
    FixedFixed,
    MovingMoving,
    FixedMoving,
    TermCount
  };

  WindowSums(const Comparison & job, const Evaluation & evaluation, const Index & radius)
    : m_Evaluation(evaluation)
    , m_Box(job.domain.box)
    , m_Radius(radius)
    , m_Pitch(m_Box.size[0] + 2 * radius[0])
    , m_RoundsProducts(!job.moving.HasCoefficients() && job.fixed.GetSamples().type == ScalarType::Float32 &&
                       job.moving.GetSamples().type == ScalarType::Float32)
    , m_SumRows(SelectMetricRoutines(job.dimension).sumRows)
  {}

  /** The first sum of a term, for the batch that starts at `index`. */
  const double *
  At(const Index & index, Term term)
  {
    const std::int64_t y = index[1] - m_Box.start[1];
    const std::int64_t z = index[2] - m_Box.start[2];
    if (std::exchange(m_Row, y + z * m_Box.size[1]) != y + z * m_Box.size[1])
    {
      SumRow(y, z);
    }
    return &m_Sums[term * m_Pitch + index[0] - m_Box.start[0]];
  }

private:
  /** The terms of one row, summed across the planes of the window. */
  struct Column
  {
    std::int64_t        row{ -1 };
    std::vector<double> terms;
  };

  template <typename TProduct>
  void
  AddTerms(const ValuePairs & pairs, double * terms) const
  {
    const auto add = [&](Term term, auto valueOf) {
      double * sums = terms + term * m_Pitch;
      for (int i = 0, count = pairs.count; i < count; ++i)
      {
        sums[i] += valueOf(static_cast<TProduct>(pairs.fixed[i]), static_cast<TProduct>(pairs.moving[i]), i);
      }
    };
    const PointSet counted = pairs.counted;
    if (counted == FirstPoints(pairs.count))
    {
      add(Points, [](auto, auto, int) { return 1.0; });
    }
    else
    {
      add(Points, [=](auto, auto, int i) { return Contains(counted, i); });
    }
    add(Fixed, [](auto f, auto, int) { return f; });
    add(Moving, [](auto, auto m, int) { return m; });
    add(FixedFixed, [](auto f, auto, int) { return f * f; });
    add(MovingMoving, [](auto, auto m, int) { return m * m; });
    add(FixedMoving, [](auto f, auto m, int) { return f * m; });
  }

  const double *
  ColumnOf(std::int64_t y, std::int64_t z)
  {
    Column & column = m_Columns[y % m_Columns.size()];
    if (std::exchange(column.row, y + z * m_Box.size[1]) != y + z * m_Box.size[1])
    {
      column.terms.assign(TermCount * m_Pitch, 0);
      const std::int64_t batches = DivideUp(m_Box.size[0], PointBatch::Capacity);
      ValuePairs         pairs; // NOLINT(cppcoreguidelines-pro-type-member-init)
      for (std::int64_t plane = std::max<std::int64_t>(z - m_Radius[2], 0);
           plane <= std::min(z + m_Radius[2], m_Box.size[2] - 1);
           ++plane)
      {
        for (std::int64_t n = 0; n < batches; ++n)
        {
          m_Evaluation.Recall((plane * m_Box.size[1] + y) * batches + n, pairs);
          double * terms = &column.terms[m_Radius[0] + n * PointBatch::Capacity];
          if (m_RoundsProducts)
          {
            AddTerms<float>(pairs, terms);
          }
          else
          {
            AddTerms<double>(pairs, terms);
          }
        }
      }
    }
    return column.terms.data();
  }

  /** Sets `sums` to the sum of rowOf(first) ... rowOf(last). */
  template <typename TRowOf>
  void
  SumRows(std::int64_t first, std::int64_t last, std::int64_t count, TRowOf rowOf, std::vector<double> & sums)
  {
    m_Rows.clear();
    for (std::int64_t row = first; row <= last; ++row)
    {
      m_Rows.push_back(rowOf(row));
    }
    sums.resize(count);
    m_SumRows(m_Rows, count, sums.data());
  }

  void
  SumRow(std::int64_t y, std::int64_t z)
  {
    m_Columns.resize(2 * m_Radius[1] + 1);
    SumRows(
      std::max<std::int64_t>(y - m_Radius[1], 0),
      std::min(y + m_Radius[1], m_Box.size[1] - 1),
      TermCount * m_Pitch,
      [&](std::int64_t row) { return ColumnOf(row, z); },
      m_Padded);
    SumRows(
      0, 2 * m_Radius[0], TermCount * m_Pitch - 2 * m_Radius[0], [&](std::int64_t x) { return &m_Padded[x]; }, m_Sums);
  }

  const Evaluation & m_Evaluation;
  Box                m_Box;
  Index              m_Radius;
  std::int64_t       m_Pitch; // of a term's row, with zeros beyond both ends

  /** ITK multiplies float pixels in float, and its result in flat regions depends on that. */
  bool                              m_RoundsProducts;
  decltype(MetricRoutines::sumRows) m_SumRows;
  std::vector<const double *>       m_Rows;

  std::vector<Column> m_Columns;
  std::vector<double> m_Padded;
  std::vector<double> m_Sums;
  std::int64_t        m_Row{ -1 };
};

/** How many of the job's listed points are nearest to each pixel of the domain. */
std::vector<float>
PointsPerPixel(const Comparison & job)
{
  std::vector<float> counts(job.domain.box.Count());
  const Domain       list(job.domain, job.points);
  const Mapping      toPixels(job.domain.IndexToPhysical().Inverse());
  PointBatch         indices;
  for (std::int64_t n = 0; n < list.GetBatches().Count(); ++n)
  {
    list.Map(toPixels, list.GetBatches()[n], indices);
    for (int i = 0; i < indices.count; ++i)
    {
      if (const std::int64_t pixel = NearestPixel(indices.Get(i), job.domain.box); pixel >= 0)
      {
        ++counts[pixel];
      }
    }
  }
  return counts;
}

/** The variance below which a window is flat. The correlation has no scale, so it would take a prefilter's faint
 * ringing and round-off for structure. */
double
FlatVarianceOf(const MetricImage & image)
{
  constexpr double   faint = 1e-4; // of the range
  const ValueRange * range = image.GetRange();
  return range != nullptr ? std::pow(faint * (range->highest - range->lowest), 2) : 0;
}
} // namespace

MetricResult
NeighbourhoodCorrelation(const Comparison & job, const Index & radius, MetricCache & cache, const Executor & executor)
{
  const Domain domain(job.domain, std::nullopt);
  Evaluation   evaluation(job, domain, cache, executor);
  evaluation.Sum(Evaluation::Values::SampleAndKeep, 0, false, [](ValuePairs &, double *) {});

  const std::vector<float> pointsPerPixel = job.points ? PointsPerPixel(job) : std::vector<float>();
  const auto               pixels = InputBuffer::Dense(pointsPerPixel.data(), ScalarType::Float32, job.domain.box);
  const double             flatFixed = FlatVarianceOf(job.fixed);
  const double             flatMoving = FlatVarianceOf(job.moving);
  const auto formula = [&, windows = WindowSums(job, evaluation, radius)](ValuePairs & pairs, double * sums) mutable {
    const double * terms[WindowSums::TermCount];
    for (int term = 0; term < WindowSums::TermCount; ++term)
    {
      terms[term] = windows.At(pairs.box.start, static_cast<WindowSums::Term>(term));
    }
    const auto & [count, fixed, moving, fixedFixed, movingMoving, fixedMoving] = terms;
    const auto * times = job.points ? static_cast<const float *>(pixels.At(pairs.box.start)) : nullptr;
    for (int i = 0; i < pairs.count; ++i)
    {
      const double share = !Contains(pairs.counted, i) ? 0 : times != nullptr ? times[i] : 1;
      const double fixedMean = fixed[i] / count[i];
      const double movingMean = moving[i] / count[i];
      const double ff = fixedFixed[i] - fixedMean * fixed[i];
      const double mm = movingMoving[i] - movingMean * moving[i];
      const double fm = fixedMoving[i] - fixedMean * moving[i];

      // As in ITK, a flat window counts as a perfect match, and only a window's centre is differentiated.
      const bool   flat = !(std::abs(ff) >= flatFixed * count[i] && std::abs(mm) >= flatMoving * count[i]);
      const double slope = fm / (ff * mm);
      sums[0] += share;
      sums[1] += share * (!flat && std::abs(ff * mm) > job.epsilon ? fm * slope : 1);
      pairs.weight[i] =
        !flat && ff > job.epsilon && mm > job.epsilon
          ? 2 * share * slope * (pairs.fixed[i] - fixedMean - ff * slope * (pairs.moving[i] - movingMean))
          : 0;
    }
  };
  const auto totals = evaluation.Sum(Evaluation::Values::Kept, 2, true, formula);
  evaluation.WriteDerivative(totals[0]);
  return { -totals[1] / totals[0], std::llround(totals[0]) };
}
} // namespace ginterp::detail
