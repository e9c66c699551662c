#ifndef ginterp_test_Volume_h
#define ginterp_test_Volume_h

#include "engine/image/Rows.h"
#include "support/Checks.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/Survey.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <thread>
#include <vector>

namespace ginterp::test
{
using namespace ginterp::detail;

/** Pixels in ITK's layout, for tests of the engine. */
template <typename T>
struct Volume
{
  explicit Volume(const Box & extent, T value = {}, std::int64_t channelCount = 1)
    : box(extent)
    , channels(channelCount)
    , values(extent.Count() * channelCount, value)
  {}

  InputBuffer
  In() const
  {
    return InputBuffer::Dense(values.data(), ScalarTypeOf<T>(), box, channels);
  }

  OutputBuffer
  Out()
  {
    return OutputBuffer::Dense(values.data(), ScalarTypeOf<T>(), box, channels);
  }

  T &
  operator()(const Index & index, std::int64_t channel = 0)
  {
    return values[In().OffsetOf(index) + channel];
  }

  T
  operator()(const Index & index, std::int64_t channel = 0) const
  {
    return values[In().OffsetOf(index) + channel];
  }

  Box            box;
  std::int64_t   channels;
  std::vector<T> values;
};

inline Box
Shape(std::int64_t x, std::int64_t y = 1, std::int64_t z = 1, std::int64_t t = 1)
{
  return { {}, { x, y, z, t } };
}

template <typename T>
Volume<T>
Line(const std::vector<T> & values)
{
  Volume<T> line(Shape(static_cast<std::int64_t>(values.size())));
  line.values = values;
  return line;
}

/** Seeded uniform noise in [0, range). */
template <typename T>
Volume<T>
Noise(const Box & box, double range = 1, std::int64_t channels = 1, unsigned int seed = 1)
{
  Volume<T>    volume(box, {}, channels);
  std::mt19937 random(seed);
  std::generate(volume.values.begin(), volume.values.end(), [&] {
    return static_cast<T>(std::uniform_real_distribution<double>(0, range)(random));
  });
  return volume;
}

inline Model
ModelOf(const Kernel & kernel, Boundary boundary = Boundary::Mirror)
{
  return { { kernel, kernel, kernel, kernel }, boundary };
}

inline Model
ModelOf(const std::string & name, Boundary boundary = Boundary::Mirror)
{
  return ModelOf(Kernel::FromName(name), boundary);
}

inline constexpr std::array AllBoundaries{ Boundary::Mirror, Boundary::Reflect, Boundary::Clamp, Boundary::Periodic };

/** What a test of the routes states. It has none of the defaults and refusals of Resolve. */
struct ResampleJob
{
  Grid                              input;
  Grid                              output;
  Mapping                           transform;
  Model                             model;
  std::optional<NonSeparableKernel> nonSeparable;
  ResizeMethod                      method{ ResizeMethod::Interpolation };
  std::vector<double>               fill;
  bool                              extend{};
  bool                              limitsRinging{};
  bool                              labels{};
  bool                              isFinite{};
  bool                              bounded{};
  bool                              sweepsAnySize{};
  std::vector<ValueRange>           ranges;
  std::optional<InputBuffer>        mask;
};

/** `model` with the kernels that `auto` chooses from these samples. */
inline Model
SettledFor(const Model & model, const InputBuffer & samples, const std::optional<InputBuffer> & mask = std::nullopt)
{
  if (!NeedsSurvey(model))
  {
    return PlaceholderFor(model);
  }
  Survey survey(samples.box, samples.channels);
  survey.Include(samples, mask);
  return survey.Settle(model);
}

inline RoutePointer
RouteOf(const ResampleJob & stated, ScalarType inputType)
{
  Job job{ { stated.output, stated.transform, stated.input } };
  job.reading.method = stated.nonSeparable ? ReadingMethod::NonSeparable : ReadingMethod::Coefficients;
  job.reading.model = stated.model;
  job.reading.nonSeparable = stated.nonSeparable;
  job.reading.fill = stated.fill;
  job.reading.extend = stated.extend;
  job.inputType = inputType;
  job.method = stated.method;
  job.labels = stated.labels;
  job.limitsRinging = stated.limitsRinging;
  job.mayLackSamples = stated.mask.has_value();
  job.isFinite = stated.isFinite;
  job.reading.bounded = stated.bounded;
  job.reading.model.spoilsSupport = !stated.bounded;
  job.fewestBytesToSweep = stated.sweepsAnySize ? 0 : job.fewestBytesToSweep;
  return ChooseRoute(job);
}

inline Box
FootprintOf(const ResampleJob & job, ScalarType inputType, const Box & outputBox)
{
  return RouteOf(job, inputType)->Footprint(outputBox);
}

inline void
Resample(ResampleJob job, const InputBuffer & input, const OutputBuffer & output, const Executor & executor)
{
  job.model = SettledFor(job.model, input, job.mask);
  Source source = SourceOf(input, job.mask);
  source.ranges = job.ranges;
  RouteOf(job, input.type)->Run(source, output, executor, nullptr);
}

/** The samples as a function of all four indices, by the model's coefficients alone. */
inline Reader
ReaderOf(const InputBuffer & samples, const Model & model)
{
  Reading reading;
  reading.model = model;
  return { reading, { samples }, Executor() };
}

inline double
ValueAt(const Reader & reader, const Vector & x)
{
  double value{};
  reader.Read(x.data(), 0, 1, &value);
  return value;
}

/** The job that reads a box at each of its own indices plus `shift`. */
inline ResampleJob
ShiftJob(const Box & box, const Vector & shift, const Model & model = {})
{
  ResampleJob job;
  job.input.box = job.output.box = box;
  job.transform = Mapping(Affine{ IdentityMatrix, shift });
  job.model = model;
  return job;
}

/** The same job, kept off the paths for affine maps. */
inline ResampleJob
PixelByPixel(ResampleJob job)
{
  job.transform = job.transform.Then(Mapping([](PointBatch &) {}));
  return job;
}

/** The job that turns a 3-D box a little about each axis, near its centre. */
inline ResampleJob
ObliqueJob(const Box & box, const Model & model = {})
{
  ResampleJob job = ShiftJob(box, {}, model);
  Affine turn{ { { { 0.97, -0.2, 0.15, 0 }, { 0.21, 0.97, -0.1, 0 }, { -0.13, 0.12, 0.98, 0 }, { 0, 0, 0, 1 } } }, {} };
  const Vector centre = job.input.Centre();
  const Vector moved = turn(centre);
  std::transform(centre.begin(), centre.end(), moved.begin(), turn.offset.begin(), std::minus<>());
  job.transform = Mapping(turn);
  return job;
}

inline Executor
Threads(int count)
{
  return Executor([count](std::int64_t, const std::function<void()> & worker) {
    std::vector<std::thread> threads(count);
    std::generate(threads.begin(), threads.end(), [&] { return std::thread(worker); });
    std::for_each(threads.begin(), threads.end(), [](std::thread & thread) { thread.join(); });
  });
}

template <typename TOutput, typename TInput>
Volume<TOutput>
Resampled(const ResampleJob & job, const Volume<TInput> & input, const Executor & executor = Executor())
{
  Volume<TOutput> output(job.output.box, TOutput{ 77 }, input.channels);
  Resample(job, input.In(), output.Out(), executor);
  return output;
}

/** The same in pieces of the given size, each from no more of the input than the engine asks for. */
template <typename TOutput, typename TInput>
Volume<TOutput>
InPieces(const ResampleJob & job, const Volume<TInput> & input, const Index & size)
{
  Volume<TOutput> output(job.output.box, TOutput{ 77 }, input.channels);
  const Tiling    tiling(output.box, size);
  for (std::int64_t n = 0; n < tiling.Count(); ++n)
  {
    const Box needed = FootprintOf(job, ScalarTypeOf<TInput>(), tiling[n]);
    Resample(job, input.In().Crop(needed), output.Out().Crop(tiling[n]), Executor());
  }
  return output;
}

/** NaN if either has one. */
template <typename TA, typename TB>
double
LargestDifference(const std::vector<TA> & a, const std::vector<TB> & b)
{
  double largest = a.size() == b.size() ? 0 : std::nan("");
  for (std::size_t i = 0; i < a.size(); ++i)
  {
    largest = Worse(largest, std::abs(static_cast<double>(a[i]) - static_cast<double>(b.at(i))));
  }
  return largest;
}
} // namespace ginterp::test

#endif
