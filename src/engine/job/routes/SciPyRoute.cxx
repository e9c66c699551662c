#include "base/Saturate.h"
#include "engine/geometry/maps/SciPyPositions.h"
#include "engine/image/Copy.h"
#include "engine/image/Padding.h"
#include "engine/image/Rows.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/CoefficientImage.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** SciPy has no exact prefilter for the modes whose taps are clamped, and pads by this many samples instead. */
constexpr std::int64_t PrefilterPadding = 12;

bool
ClampsTaps(SciPyMode mode)
{
  return mode == SciPyMode::Nearest || mode == SciPyMode::GridConstant;
}

bool
Holds(ScalarType type, double value)
{
  return !IsInteger(type) || (value == std::floor(value) && RangeOfType(type).Clamp(value) == value);
}

/** The value as NumPy casts it when SciPy pads an array: integers are truncated, and wrap around. */
double
CastAsNumPy(double value, ScalarType type)
{
  if (!IsInteger(type) || Holds(type, value))
  {
    return value;
  }
  const auto whole = Saturate<std::int64_t>(std::trunc(value));
  return VisitScalarType(type, [whole](auto zero) { return static_cast<double>(static_cast<decltype(zero)>(whole)); });
}

/** A call of scipy.ndimage as steps of the engine: padding, a prefilter, an ordinary route, and rounding. */
class SciPyRoute final : public Route
{
public:
  SciPyRoute(const Job & job, const SciPyCall & call, ScalarType outputType)
    : Route(job)
    , m_Positions{ call, job.reading.dimension }
    , m_Constant(ChannelValue(job.reading.fill, 0))
  {
    const auto kernels = job.reading.model.kernels.begin();
    const auto end = kernels + job.reading.dimension;
    m_Positions.picks = std::all_of(kernels, end, &PicksNearestSample);
    m_Positions.size = job.mapping.input.box.size;
    const bool isInterpolating = std::all_of(kernels, end, std::mem_fn(&Kernel::IsInterpolating));
    int        support = 1;
    std::for_each(
      kernels, end, [&support](const Kernel & kernel) { support = std::max(support, kernel.GetSupport()); });

    Reading reading = job.reading;
    reading.extend = call.mode != SciPyMode::Constant;
    reading.model.prefiltered = reading.model.prefiltered && !isInterpolating;
    // SciPy computes in double. In float, an integer would now and then come out different by one.
    reading.model.doublePrecision = outputType != ScalarType::Float32 && (call.strict || SizeOf(outputType) > 2);
    m_ReadType = job.inputType;
    if (ClampsTaps(call.mode))
    {
      PlanPadding(support, !reading.model.prefiltered && !isInterpolating, reading.model);
    }
    // In these modes, only a position that is not a number gets the fill value, and SciPy's weights are NaN there.
    if (ClampsTaps(call.mode) && call.positions.table && !m_Positions.picks)
    {
      reading.fill = { std::numeric_limits<double>::quiet_NaN() };
    }

    // An affine map allows quicker routes, wherever SciPy's rules can be applied afterwards.
    const bool isAffine =
      !call.positions.table && !reading.model.prefiltered && !m_Positions.picks && call.mode != SciPyMode::Wrap;
    const Mapping transform = isAffine ? Mapping(m_Positions.ToAffine()) : m_Positions.ToMapping();
    if (!transform.IsFinite())
    {
      throw Error("The transform has a parameter that is not finite.");
    }
    m_FillsRim = isAffine && call.mode == SciPyMode::Constant;
    m_Inner = ChooseRoute({ { job.mapping.output, transform, Grid{ { {}, m_Positions.size } } }, reading, m_ReadType });

    // SciPy rounds halves away from zero and the engine to even, which shows where halves are common.
    const bool copiesIntegers = support == 1 && IsInteger(m_ReadType);
    m_RoundsHalvesUp =
      IsInteger(outputType) && ((support <= 2 && !copiesIntegers) || m_Constant - std::floor(m_Constant) == 0.5);
  }

  std::int64_t
  Bytes(const InputBuffer &, const Box & outputBox, unsigned int threads) const override
  {
    const auto         read = InputBuffer::Dense(nullptr, m_ReadType, { {}, m_Positions.size });
    const std::int64_t copies =
      (ClampsTaps(m_Positions.call.mode) ? 2 * read.box.Count() : 0) + (m_RoundsHalvesUp ? outputBox.Count() : 0);
    return copies * SizeOf(ScalarType::Float64) + m_Inner->Bytes(read, outputBox, threads);
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    const Source         read = Prepare(source.samples, executor.Part(0));
    const Pixels         reals = m_RoundsHalvesUp ? Pixels(ScalarType::Float64, output.box) : Pixels();
    const OutputBuffer & target = m_RoundsHalvesUp ? reals.GetBuffer() : output;
    m_Inner->Run(read, target, executor, nullptr);
    if (m_FillsRim)
    {
      FillRim(target, executor.Part(0));
    }
    if (m_RoundsHalvesUp)
    {
      auto * values = static_cast<double *>(target.data);
      std::transform(
        values, values + target.box.Count(), values, [](double x) { return std::trunc(x + std::copysign(0.5, x)); });
      CopyPixels(target.ReadOnly(), output, executor.Part(0));
    }
  }

private:
  /** `width` along the axes that the call interpolates. On the others, the positions are those of samples. */
  Index
  AddPadding(std::int64_t width)
  {
    Index margin{};
    for (unsigned int axis = 0; axis < m_Positions.dimension; ++axis)
    {
      if (m_Positions.picks || !PicksNearestSample(GetJob().reading.model.kernels[axis]))
      {
        margin[axis] = width;
        m_Positions.padding[axis] += static_cast<double>(width);
        m_Positions.size[axis] += 2 * width;
      }
    }
    return margin;
  }

  /** How far beyond the samples a position may lie, before any padding. */
  double
  GetOvershoot() const
  {
    if (m_Positions.call.positions.table)
    {
      return HUGE_VAL;
    }
    const Bounds bounds = BoundsOfCorners(m_Positions.ToAffine(), GetJob().mapping.output.box);
    double       overshoot = -HUGE_VAL;
    for (unsigned int axis = 0; axis < m_Positions.dimension; ++axis)
    {
      overshoot =
        std::max({ overshoot, -bounds.low[axis], bounds.high[axis] - static_cast<double>(m_Positions.size[axis] - 1) });
    }
    return overshoot;
  }

  /** For the modes that clamp their taps. It changes `model` into the one that reads the padded array. */
  void
  PlanPadding(int support, bool needsPrefilter, Model & model)
  {
    const std::int64_t tapReach = support / 2 + 1;
    const bool         padsWithConstant = m_Positions.call.mode == SciPyMode::GridConstant;
    if (needsPrefilter)
    {
      const bool tapsStayInPadding = GetOvershoot() + static_cast<double>(tapReach) <= PrefilterPadding;
      m_PrefilterMargin = AddPadding(PrefilterPadding);
      if (tapsStayInPadding)
      {
        return; // the prefilter's own boundary rule then serves the taps too
      }
      m_Prefilter = Model{ model.kernels, model.boundary };
      m_ReadType = model.doublePrecision || support > 4 ? ScalarType::Float64 : ScalarType::Float32;

      model.prefiltered = true;
    }
    model.boundary = Boundary::Clamp;

    // The engine's taps stop moving one sample beyond the edge, so all of them must be outside by then.
    if (padsWithConstant || support > 4)
    {
      m_TapMargin = AddPadding(tapReach);
      if (padsWithConstant && !Holds(m_ReadType, m_Constant))
      {
        m_ReadType = ScalarType::Float64;
      }
    }
  }

  /** The samples or coefficients that the inner route reads. */
  Source
  Prepare(const InputBuffer & samples, const Executor & executor) const
  {
    Source     source{ samples };
    const auto replace = [&source](const Pixels & pixels) {
      source.samples = pixels.GetBuffer().ReadOnly();
      source.storage = { pixels };
    };
    const bool padsWithConstant = m_Positions.call.mode == SciPyMode::GridConstant;
    if (m_PrefilterMargin)
    {
      const double constant = CastAsNumPy(m_Constant, samples.type);
      replace(
        Padded(samples, samples.type, *m_PrefilterMargin, padsWithConstant ? std::optional(constant) : std::nullopt));
    }
    if (m_Prefilter)
    {
      const Pixels coefficients(m_ReadType, source.samples.box);
      ComputeCoefficientImage(source.samples, *m_Prefilter, coefficients.GetBuffer(), executor);
      replace(coefficients);
    }
    if (m_TapMargin)
    {
      replace(
        Padded(source.samples, m_ReadType, *m_TapMargin, padsWithConstant ? std::optional(m_Constant) : std::nullopt));
    }
    return source;
  }

  /** The engine's image reaches half a pixel further than SciPy's. This gives that rim the constant. */
  void
  FillRim(const OutputBuffer & output, const Executor & executor) const
  {
    constexpr std::int64_t rowsPerTask = 4096;
    constexpr std::int64_t planesPerTask = 8;
    const std::int64_t     length = output.box.size[0];
    const Tiling           tiling(output.box, { length, rowsPerTask, planesPerTask, 1 });
    VisitScalarType(output.type, [&](auto zero) {
      const auto value = Saturate<decltype(zero)>(m_Constant);
      executor.Run(tiling.Count(), [&](std::int64_t tile) {
        ForEachRow(tiling[tile], [&](const Index & row) {
          auto *     pixels = static_cast<decltype(zero) *>(output.At(row));
          const auto fill = [&, stride = output.stride[0]](std::int64_t begin, std::int64_t end) {
            for (std::int64_t i = begin; i < end; ++i)
            {
              pixels[i * stride] = value;
            }
          };
          const Span within = m_Positions.RunWithin(row, length);
          fill(0, within.first);
          fill(within.first + within.count, length);
        });
      });
    });
  }

  SciPyPositions m_Positions;
  double         m_Constant;

  /** The steps before the inner route, in their order, and the type that they leave. */
  std::optional<Index> m_PrefilterMargin;
  std::optional<Model> m_Prefilter;

  std::optional<Index> m_TapMargin;
  ScalarType           m_ReadType{};

  RoutePointer m_Inner;
  bool         m_FillsRim{};
  bool         m_RoundsHalvesUp{};
};
} // namespace

Boundary
PrefilterBoundaryOf(SciPyMode mode)
{
  if (mode == SciPyMode::Reflect || mode == SciPyMode::GridMirror || mode == SciPyMode::Nearest)
  {
    return Boundary::Reflect;
  }
  return mode == SciPyMode::GridWrap ? Boundary::Periodic : Boundary::Mirror;
}

RoutePointer
MakeSciPyRoute(const Job & job, const SciPyCall & call, ScalarType outputType)
{
  return std::make_shared<SciPyRoute>(job, call, outputType);
}
} // namespace ginterp::detail
