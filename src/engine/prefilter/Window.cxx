#include "engine/prefilter/Window.h"

#include "engine/prefilter/AxisPasses.h"
#include "engine/prefilter/Layout.h"

#include <cstring>

namespace ginterp::detail
{
namespace
{
/** The planes that one advance finishes. Fewer would leave most of the anticausal work to the look-ahead. */
constexpr std::int64_t BatchPlanes = 12;

/** Wider than the round-off between a point's bounds and its cell, and than any Model::tieTolerance. */
constexpr double CellSlack = 1e-5;

std::int64_t
Modulo(std::int64_t k, std::int64_t period)
{
  return (k % period + period) % period;
}

/** The sizes of a window, in planes. */
struct RingLayout
{
  RingLayout(const InputBuffer & samples, const Model & imageModel, const CoefficientWindow::Shape & shape)
    : type(CoefficientTypeOf(samples.type, samples.box.size, imageModel))
    , layout(samples.box, imageModel, type, { 0, 3 - shape.axis, shape.axis, 3 })
    , repeated(layout.model.kernels[2].GetSupport() - 1)
  {
    if (layout.model.NeedsPrefilter(2))
    {
      filter = PrefilterOf(layout.model.kernels[2]);
      horizon = filter->Horizon(HorizonTolerance(type)) + std::abs(filter->shift);
      filter->causal.resize(std::max<std::size_t>(filter->causal.size(), 1));
      filter->anticausal.resize(std::max<std::size_t>(filter->anticausal.size(), 1));
      for (const RecursiveFilter::Section & section : filter->causal)
      {
        states += section.a2 == 0 ? 1 : 2;
      }
    }
    // Without a look-ahead, a batch only has to keep the threads busy.
    batch = filter ? BatchPlanes : BatchPlanes / 3;
    ring = shape.span - 1 + batch + horizon;
    layout.channelStride = layout.stride[2] * (ring + repeated + states);
  }

  ScalarType                     type;
  Layout                         layout;
  std::optional<RecursiveFilter> filter;
  std::int64_t                   horizon{};
  std::int64_t                   batch{};

  /** A channel holds the ring, its repeated planes, and the last outputs of the causal sections. */
  std::int64_t ring{};
  std::int64_t repeated;
  std::int64_t states{};
};

template <typename TReal>
class RingWindow final : public CoefficientWindow
{
public:
  RingWindow(const InputBuffer & samples, const Model & model, const Shape & shape, const Span & planes)
    : m_Ring(samples, model, shape)
    , m_Samples(m_Layout.InStorageOrder(samples))
    , m_Array(m_Layout.template Allocate<TReal>(samples.channels))
    , m_Coefficients(std::make_shared<Coefficients>(samples.box, model, m_Ring.type, m_Array))
    , m_Axis(*std::find_if(m_Array->axes,
                           m_Array->axes + MaximumDimension,
                           [&](const auto & axis) { return axis.imageAxis == shape.axis; }))
    , m_PlanePasses(PlaneModel(), RingBuffer(), { m_Layout.margin[0], m_Layout.margin[1] })
    , m_Planes(planes)
    , m_End(planes.first)
    , m_Loaded(planes.first - m_Ring.horizon)
  {
    m_Array->MakeRing(static_cast<int>(&m_Axis - m_Array->axes), m_Ring.ring);
  }

  std::shared_ptr<const Coefficients>
  GetCoefficients() const override
  {
    return m_Coefficients;
  }

  bool
  Advance(const Executor & executor) override
  {
    const Span batch{ m_End, std::min(m_Ring.batch, m_Planes.first + m_Planes.count - m_End) };
    m_End += batch.count;
    if (m_Loaded < batch.first)
    {
      // The recursions run in, over planes that nobody will read.
      const Span runIn = Load(batch.first, executor.Part(0));
      InColumns(executor.Part(0), [&](const Columns & columns) { RunForwards(runIn, columns); });
    }
    const Span loaded = Load(m_End + m_Ring.horizon, executor.Part(0.7));
    InColumns(executor.Part(0.3), [&](const Columns & columns) {
      if (m_Ring.filter)
      {
        RunForwards(loaded, columns);
        RunBackwards(batch, columns);
      }
      Finish(batch, columns);
    });
    return m_IsFinite;
  }

  std::int64_t
  GetEnd() const override
  {
    return m_End;
  }

  Bounds
  Served(Bounds bounds) const override
  {
    const std::int64_t first = std::max(m_Loaded - m_Ring.ring, m_Planes.first);
    const double       toPoint = m_Axis.start - m_Axis.toCell;
    double &           low = bounds.low[m_Axis.imageAxis];
    double &           high = bounds.high[m_Axis.imageAxis];
    if (first > -m_Axis.margin)
    {
      low = std::max(low, static_cast<double>(first + m_Axis.taps - 1) + toPoint + CellSlack / 2);
    }
    if (m_End < m_Axis.size + m_Axis.margin)
    {
      high = std::min(high, static_cast<double>(m_End) + toPoint - CellSlack / 2);
    }
    return bounds;
  }

private:
  /** The same elements of every plane of a channel. */
  struct Columns
  {
    TReal *      first;
    std::int64_t count;
  };

  /** Few enough for a batch of planes to stay in the first cache. */
  static constexpr std::int64_t ColumnsPerBlock = 2048 / sizeof(TReal);

  Model
  PlaneModel() const
  {
    Model model = m_Layout.model;
    model.kernels[2] = Kernel::FromName("nearest");
    return model;
  }

  /** The ring as a volume, whose planes are its places. */
  OutputBuffer
  RingBuffer() const
  {
    Box box = m_Layout.box;
    SetSpan(box, 2, { 0, m_Ring.ring });
    TReal * const origin = m_Array->storage.get() + m_Layout.origin - m_Layout.margin[2] * m_Pitch;
    return { origin, m_Ring.type, box, m_Layout.stride, m_Samples.channels, m_Layout.channelStride };
  }

  std::int64_t
  PlaceOf(std::int64_t plane) const
  {
    return Modulo(plane + m_Axis.margin, m_Ring.ring);
  }

  /** Brings in the planes up to `end`, filtered along their own axes. Returns them. */
  Span
  Load(std::int64_t end, const Executor & executor)
  {
    const Span planes{ m_Loaded, end - m_Loaded };
    m_Loaded = end;
    executor.Run(planes.count * m_Samples.channels, [&](std::int64_t task) {
      const FlushDenormals flush;
      const std::int64_t   plane = planes.first + task / m_Samples.channels;
      const std::int64_t   sample = plane + (m_Ring.filter ? m_Ring.filter->shift : 0);
      Box                  box = m_Samples.box;
      SetSpan(box, 2, { box.start[2] + FoldIndex(sample, box.size[2], m_Layout.model.boundary), 1 });
      InputBuffer source = m_Samples.Crop(box);
      source.box.start[2] = PlaceOf(plane);
      m_PlanePasses.FilterPlane(source, task % m_Samples.channels);
    });
    return planes;
  }

  template <typename TWork>
  void
  InColumns(const Executor & executor, const TWork & work) const
  {
    constexpr std::int64_t columnsPerTask = 16 * ColumnsPerBlock;
    const std::int64_t     tasks = DivideUp(m_Pitch, columnsPerTask);
    executor.Run(tasks * m_Samples.channels, [&](std::int64_t task) {
      const FlushDenormals flush;
      TReal * const        channel = m_Array->storage.get() + task / tasks * m_Layout.channelStride;
      const std::int64_t   begin = task % tasks * columnsPerTask;
      const std::int64_t   end = std::min(begin + columnsPerTask, m_Pitch);
      for (std::int64_t first = begin; first < end; first += ColumnsPerBlock)
      {
        work(Columns{ channel + first, std::min(ColumnsPerBlock, end - first) });
      }
    });
  }

  /** Passes plane `plane` through a section, whose last outputs are in one or two rows `pitch` apart. It starts as if
   * its input had always been the same. Returns the output. */
  const TReal *
  Step(const RecursiveFilter::Section & section,
       double                           gain,
       std::int64_t                     plane,
       bool                             starts,
       const TReal *                    x,
       TReal *                          states,
       std::int64_t                     pitch,
       TReal *                          copy,
       std::int64_t                     count) const
  {
    const std::int64_t rows = section.a2 == 0 ? 1 : 2;
    TReal * const      last = states + Modulo(plane + 1, rows) * pitch;
    TReal * const      next = states + Modulo(plane, rows) * pitch;
    if (starts)
    {
      const auto steady = static_cast<TReal>(gain / (1 - section.a1 - section.a2));
      std::transform(x, x + count, last, [steady](TReal value) { return steady * value; });
      std::memmove(next, last, count * sizeof(TReal));
    }
    m_Routines.step(section, gain, x, last, next, copy, count);
    return next;
  }

  void
  RunForwards(const Span & planes, const Columns & columns) const
  {
    const RecursiveFilter & filter = *m_Ring.filter;
    for (std::int64_t plane = planes.first; plane < planes.first + planes.count; ++plane)
    {
      const bool    starts = plane == m_Planes.first - m_Ring.horizon;
      TReal * const values = columns.first + PlaceOf(plane) * m_Pitch;
      TReal *       states = columns.first + (m_Ring.ring + m_Ring.repeated) * m_Pitch;
      const TReal * x = values;
      for (const RecursiveFilter::Section & section : filter.causal)
      {
        const double gain = &section == &filter.causal.front() ? filter.gain : 1;
        TReal *      copy = &section == &filter.causal.back() ? values : nullptr;
        x = Step(section, gain, plane, starts, x, states, m_Pitch, copy, columns.count);
        states += (section.a2 == 0 ? 1 : 2) * m_Pitch;
      }
    }
  }

  /** The planes of the look-ahead keep their causal values for the next batch. */
  void
  RunBackwards(const Span & batch, const Columns & columns) const
  {
    const std::vector<RecursiveFilter::Section> & sections = m_Ring.filter->anticausal;
    const auto states = AllocateAligned<TReal>(2 * ColumnsPerBlock * static_cast<std::int64_t>(sections.size()));
    for (std::int64_t plane = m_Loaded - 1; plane >= batch.first; --plane)
    {
      TReal * const values = columns.first + PlaceOf(plane) * m_Pitch;
      const TReal * x = values;
      for (std::size_t n = 1; n <= sections.size(); ++n)
      {
        // As in a LineFilter, the first section comes last, so that both round alike.
        const std::size_t i = n % sections.size();
        TReal *           copy = i == 0 && plane < m_End ? values : nullptr;
        x = Step(sections[i],
                 1,
                 plane,
                 plane == m_Loaded - 1,
                 x,
                 states.get() + 2 * i * ColumnsPerBlock,
                 ColumnsPerBlock,
                 copy,
                 columns.count);
      }
    }
  }

  /** Checks the batch, and repeats the ring's first planes after its last. */
  void
  Finish(const Span & batch, const Columns & columns)
  {
    for (std::int64_t plane = batch.first; plane < batch.first + batch.count; ++plane)
    {
      TReal * const values = columns.first + PlaceOf(plane) * m_Pitch;
      if (!IsInteger(m_Samples.type) && !m_CheckFinite(values, 1, columns.count))
      {
        m_IsFinite = false;
      }
      if (PlaceOf(plane) < m_Ring.repeated)
      {
        std::copy_n(values, columns.count, values + m_Ring.ring * m_Pitch);
      }
    }
  }

  const RingLayout   m_Ring;
  const Layout &     m_Layout{ m_Ring.layout };
  const std::int64_t m_Pitch{ m_Layout.stride[2] };
  const InputBuffer  m_Samples;

  const std::shared_ptr<CoefficientArray<TReal>> m_Array;
  const std::shared_ptr<const Coefficients>      m_Coefficients;
  const CoefficientAxis<TReal> &                 m_Axis;

  AxisPasses<TReal>         m_PlanePasses;
  const LineRoutines<TReal> m_Routines{ SelectLineRoutines<TReal>() };
  const RowCheck            m_CheckFinite{ SelectFiniteCheck(ScalarTypeOf<TReal>()) };

  /** Those before m_End are finished. From there to m_Loaded, they have passed the causal sections. */
  const Span        m_Planes;
  std::int64_t      m_End;
  std::int64_t      m_Loaded;
  std::atomic<bool> m_IsFinite{ true };
};
} // namespace

bool
CoefficientWindow::MayMoveAlong(unsigned int axis, const InputBuffer & samples, const Model & model)
{
  // Two orders of the passes each lose 2e-8 of the range for each unit of gain.
  constexpr double largestFloatGain = 20;
  const bool       keepsOrder = axis == 2 || !model.NeedsPrefilter(1) || !model.NeedsPrefilter(2);
  return keepsOrder || CoefficientTypeOf(samples.type, samples.box.size, model) == ScalarType::Float64 ||
         NoiseGainOf(samples.box.size, model) <= largestFloatGain;
}

std::int64_t
CoefficientWindow::BytesFor(const InputBuffer & samples, const Model & model, const Shape & shape)
{
  const RingLayout ring(samples, model, shape);
  return ring.layout.Bytes(ring.type, samples.channels);
}

Span
CoefficientWindow::PlanesUnder(const Bounds & points, const Box & samples, const Model & model, unsigned int axis)
{
  // As CoefficientAxis has it.
  const bool   interpolates = Interpolates(model, samples, axis);
  const int    taps = interpolates ? model.kernels[axis].GetSupport() : 1;
  const double rim = interpolates ? 1 : 0;
  const auto   cellOf = [&](double x, double slack) {
    const double held = std::clamp(
      x - static_cast<double>(samples.start[axis]) + slack, -rim, static_cast<double>(samples.size[axis] - 1) + rim);
    return static_cast<std::int64_t>(std::floor(held + taps / 2.0));
  };
  const std::int64_t margin = interpolates ? taps / 2 + 1 : 0;
  std::int64_t       first = cellOf(std::min(points.low[axis], points.high[axis]), -CellSlack) - taps + 1;
  std::int64_t       last = cellOf(points.high[axis], CellSlack);

  // At an end of the image, a window holds all of the margin, and so serves any point beyond.
  first = first < 0 ? -margin : first;
  last = last >= samples.size[axis] ? samples.size[axis] + margin - 1 : last;
  return { first, last - first + 1 };
}

std::unique_ptr<CoefficientWindow>
CoefficientWindow::Make(const InputBuffer & samples, const Model & model, const Shape & shape, const Span & planes)
{
  if (CoefficientTypeOf(samples.type, samples.box.size, model) == ScalarType::Float32)
  {
    return std::make_unique<RingWindow<float>>(samples, model, shape, planes);
  }
  return std::make_unique<RingWindow<double>>(samples, model, shape, planes);
}
} // namespace ginterp::detail
