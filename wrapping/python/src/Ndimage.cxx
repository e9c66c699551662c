// What sets scipy.ndimage apart from the engine: where its grid ends, how it wraps, and which way a tie goes.
#include "Bindings.h"
#include "base/Saturate.h"
#include "engine/geometry/Rows.h"
#include "ginterp/detail/CoefficientImage.h"
#include "ginterp/detail/Resample.h"
#include "ginterp/detail/Survey.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::python
{
using namespace detail;

namespace
{
using Reals = std::vector<double>;

/** offset + matrix (index + before). Ties and the last sample hang on round-off, so it sums in SciPy's order. */
struct Lattice
{
  /** The position on an axis, as a function of the first index, for the others of `row`. */
  auto
  Along(const Index & row, unsigned int axis) const
  {
    double base = offset[axis];
    for (int column = MaximumDimension - 1; column > 0; --column)
    {
      base += (static_cast<double>(row[column]) + before[column]) * matrix[axis][column];
    }
    return [base, shift = before[0], step = matrix[axis][0]](std::int64_t i) {
      return base + (static_cast<double>(i) + shift) * step;
    };
  }

  Affine
  ToAffine() const
  {
    return Affine{ IdentityMatrix, before }.Then({ matrix, offset });
  }

  Matrix matrix{};
  Vector offset{};
  Vector before{};
};

/** The fields of a ginterp._sampling.Rule. */
struct Rule
{
  explicit Rule(nb::handle source)
    : model(
        ModelOf(nb::cast<std::vector<Kernel>>(source.attr("kernels")), nb::cast<std::string>(source.attr("boundary"))))
    , dimension(nb::len(nb::object(source.attr("kernels"))))
    , constant(nb::cast<std::string>(source.attr("mode")) == "constant")
    , overlapping(nb::cast<std::string>(source.attr("mode")) == "wrap")
    , prefilter(nb::cast<bool>(source.attr("prefilter")))
    , value(nb::cast<double>(source.attr("value")))
    , slack(nb::cast<double>(source.attr("slack")))
    , padding(Padded(nb::cast<Reals>(source.attr("padding"))))
  {
    model.doublePrecision = nb::cast<bool>(source.attr("precise"));
    picks = std::all_of(model.kernels.begin(), model.kernels.begin() + dimension, &PicksNearestSample);
    model.prefiltered = !prefilter;
  }

  Model        model;
  unsigned int dimension;
  bool         constant;    // nothing lies beyond the first and the last sample
  bool         overlapping; // periodic, with the last sample in the place of the first
  bool         prefilter;
  bool         picks{};
  double       value;
  double       slack; // how far beyond those samples round-off may reach
  Vector       padding;
};

/** Folds a position outside 0 ... n-1 as SciPy does. Where the boundary rule alone gives the same value, this still
 * decides the direction of a tie. */
double
Fold(double x, double n, const Rule & rule)
{
  if (rule.overlapping && n > 1)
  {
    return x < 0 ? x + (n - 1) * (std::trunc(-x / (n - 1)) + 1) : x - (n - 1) * std::trunc(x / (n - 1));
  }
  if (rule.picks && rule.model.boundary == Boundary::Mirror && n > 1)
  {
    const double phase = std::fmod(std::abs(x), 2 * n - 2);
    return phase >= (x < 0 ? n - 1 : n) ? 2 * n - 2 - phase : phase;
  }
  if (rule.picks && rule.model.boundary == Boundary::Reflect)
  {
    const double phase = std::fmod(x, 2 * n);
    return x < 0 ? (phase < -n ? phase + 2 * n : -phase - 1) : (phase >= n ? 2 * n - phase - 1 : phase);
  }
  return x;
}

/** The map that sends each output pixel to positionsAlong(row, axis)(i), a position in the caller's array, and on to
 * the one that the engine is to sample. The engine hands it runs of pixels along one row. */
template <typename TPositions>
Mapping
MappingOf(const TPositions & positionsAlong, const Rule & rule, const Box & input)
{
  return Mapping(PointMap([positionsAlong, &rule, input](PointBatch & points) {
    const Vector first = points.Get(0);
    Index        row;
    std::copy(first.begin(), first.end(), row.begin());
    const bool folds = !rule.constant && (rule.overlapping || rule.picks);
    for (unsigned int axis = 0; axis < rule.dimension; ++axis)
    {
      const auto   at = positionsAlong(row, axis);
      const auto   n = static_cast<double>(input.size[axis]);
      const double padding = rule.padding[axis];
      double *     positions = points.coordinate[axis];
      const int    count = points.count;
      for (int i = 0; i < count; ++i)
      {
        positions[i] = at(row[0] + i) + padding;
      }
      if (rule.constant)
      {
        // The engine gives a NaN the fill value. Without a branch, this loop is vectorised.
        std::transform(
          positions, positions + count, positions, [low = -rule.slack, high = n - 1 + rule.slack](double x) {
            return (int{ x >= low } & int{ x <= high }) != 0 ? x : std::numeric_limits<double>::quiet_NaN();
          });
      }
      for (int i = 0; folds && i < count; ++i)
      {
        positions[i] = positions[i] < 0 || positions[i] > n - 1 ? Fold(positions[i], n, rule) : positions[i];
      }
      if (rule.picks)
      {
        std::transform(positions, positions + points.count, positions, [](double x) { return std::floor(x + 0.5); });
      }
    }
    for (unsigned int axis = rule.dimension; axis < MaximumDimension; ++axis)
    {
      std::fill_n(points.coordinate[axis], points.count, 0.0);
    }
  }));
}

/** The first of 0 ... count for which `holds`, which is false and then true, is true. */
template <typename TPredicate>
std::int64_t
FirstWhere(std::int64_t count, const TPredicate & holds)
{
  std::int64_t low = 0;
  if (holds(low) || !holds(count - 1))
  {
    return holds(low) ? 0 : count;
  }
  for (std::int64_t high = count - 1; high - low > 1;)
  {
    const std::int64_t middle = (low + high) / 2;
    (holds(middle) ? high : low) = middle;
  }
  return low + 1;
}

/** The engine's image reaches half a pixel further than SciPy's. This gives that rim the constant. */
void
FillRim(const Lattice &      lattice,
        const Rule &         rule,
        const Box &          input,
        const OutputBuffer & output,
        const Executor &     executor)
{
  const std::int64_t length = output.box.size[0];
  const Tiling       tiling(output.box, { length, 4096, 8, 1 });
  executor.Run(tiling.Count(), [&](std::int64_t tile) {
    ForEachRow(tiling[tile], [&](const Index & row) {
      std::int64_t begin = 0;
      std::int64_t end = length;
      for (unsigned int axis = 0; axis < rule.dimension && begin < end; ++axis)
      {
        const auto   at = lattice.Along(row, axis);
        const double last = static_cast<double>(input.size[axis] - 1) + rule.slack;
        const bool   rising = lattice.matrix[axis][0] >= 0;
        const auto   entered = [&](std::int64_t i) { return rising ? at(i) >= -rule.slack : at(i) <= last; };
        const auto   left = [&](std::int64_t i) { return rising ? at(i) > last : at(i) < -rule.slack; };
        begin = std::max(begin, FirstWhere(length, entered));
        end = std::min(end, FirstWhere(length, left));
      }
      VisitScalarType(output.type, [&](auto zero) {
        auto *     pixels = static_cast<decltype(zero) *>(output.At(row));
        const auto value = Saturate<decltype(zero)>(rule.value);
        for (const auto & [from, to] : { std::pair(std::int64_t{}, begin), std::pair(std::max(begin, end), length) })
        {
          for (std::int64_t i = from; i < to; ++i)
          {
            pixels[i * output.stride[0]] = value;
          }
        }
      });
    });
  });
}

ResampleJob
JobOf(const Rule & rule, const InputBuffer & input, const OutputBuffer & output)
{
  ResampleJob job;
  job.input.box = input.box;
  job.output.box = output.box;
  job.model = rule.model;
  job.fill = { rule.value };
  job.extend = !rule.constant;
  return job;
}

void
SampleLattice(const Rule &         rule,
              const Lattice &      lattice,
              const InputBuffer &  input,
              const OutputBuffer & output,
              int                  threads)
{
  ResampleJob job = JobOf(rule, input, output);
  const bool  affine = rule.prefilter && !rule.picks && !rule.overlapping;
  const auto  along = [&](const Index & row, unsigned int axis) { return lattice.Along(row, axis); };
  job.transform =
    affine ? Mapping(lattice.ToAffine().Then({ IdentityMatrix, rule.padding })) : MappingOf(along, rule, input.box);
  Resample(job, input, output, MakeExecutor(threads));
  if (affine && rule.constant)
  {
    FillRim(lattice, rule, input.box, output, MakeExecutor(threads));
  }
}

/** `positions` has one channel for each axis of the input, and the output's box. */
template <typename TReal>
void
SamplePositions(const Rule &         rule,
                const InputBuffer &  positions,
                const InputBuffer &  input,
                const OutputBuffer & output,
                int                  threads)
{
  ResampleJob job = JobOf(rule, input, output);
  const auto  along = [&](const Index & row, unsigned int axis) {
    const auto * line = static_cast<const TReal *>(positions.At({ 0, row[1], row[2], row[3] }, axis));
    return [line, stride = positions.stride[0]](std::int64_t i) { return double{ line[i * stride] }; };
  };
  job.transform = MappingOf(along, rule, input.box);
  Resample(job, input, output, MakeExecutor(threads));
}

/** What fMRIPrep does to its coordinates: an affine map, then a shift along one axis. `positions` has the shift as a
 * fourth channel, and contiguous rows. */
template <typename TReal>
void
SampleMovedPositions(const Rule &         rule,
                     const InputBuffer &  positions,
                     const Lattice &      motion,
                     const Vector &       shiftScales,
                     const InputBuffer &  input,
                     const OutputBuffer & output,
                     int                  threads)
{
  ResampleJob job = JobOf(rule, input, output);
  const auto  along = [&](const Index & row, unsigned int axis) {
    const auto * line = static_cast<const TReal *>(positions.At({ 0, row[1], row[2], row[3] }));
    return [line,
            step = positions.channelStride,
            m = motion.matrix[axis],
            offset = motion.offset[axis],
            scale = shiftScales[axis]](std::int64_t i) {
      return m[2] * line[i + 2 * step] + m[1] * line[i + step] + m[0] * line[i] + offset + scale * line[i + 3 * step];
    };
  };
  job.transform = MappingOf(along, rule, input.box);
  Resample(job, input, output, MakeExecutor(threads));
}

Lattice
LatticeOf(const std::vector<Reals> & matrix, const Reals & offset, const Reals & before)
{
  Lattice lattice{ {}, Padded(offset), Padded(before) };
  for (std::size_t row = 0; row < matrix.size(); ++row)
  {
    lattice.matrix.at(row) = Padded(matrix[row]);
  }
  return lattice;
}
} // namespace

void
BindNdimage(nb::module_ & module)
{
  module.def("sample_lattice",
             [](nb::handle                 source,
                const std::vector<Reals> & matrix,
                const Reals &              offset,
                const Reals &              before,
                const InputArray &         input,
                const OutputArray &        output,
                int                        threads) {
               const Lattice    lattice = LatticeOf(matrix, offset, before);
               const Rule       rule(source);
               const WithoutGil released;
               SampleLattice(rule, lattice, BufferOf(input), BufferOf(output), threads);
             });
  module.def("sample_positions",
             [](nb::handle          source,
                const InputArray &  positions,
                const InputArray &  input,
                const OutputArray & output,
                int                 threads) {
               const Rule        rule(source);
               const InputBuffer where = BufferOf(positions);
               const WithoutGil  released;
               const auto        sample =
                 where.type == ScalarType::Float32 ? &SamplePositions<float> : &SamplePositions<double>;
               sample(rule, where, BufferOf(input), BufferOf(output), threads);
             });
  module.def(
    "sample_moved_positions",
    [](nb::handle                 source,
       const InputArray &         positions,
       const std::vector<Reals> & matrix,
       const Reals &              offset,
       const Reals &              shiftScales,
       const InputArray &         input,
       const OutputArray &        output,
       int                        threads) {
      const Rule        rule(source);
      const InputBuffer where = BufferOf(positions);
      const WithoutGil  released;
      const auto        sample =
        where.type == ScalarType::Float32 ? &SampleMovedPositions<float> : &SampleMovedPositions<double>;
      sample(
        rule, where, LatticeOf(matrix, offset, {}), Padded(shiftScales), BufferOf(input), BufferOf(output), threads);
    });
  module.def("settled", [](const std::vector<Kernel> & kernels, const InputArray & input, bool prefilter) {
    Model model = ModelOf(kernels, "mirror");
    model.prefiltered = !prefilter;
    model = SettledFor(model, BufferOf(input));
    return std::vector(model.kernels.begin(), model.kernels.begin() + static_cast<std::ptrdiff_t>(kernels.size()));
  });
  module.def("prefilter",
             [](const std::vector<Kernel> & kernels,
                const std::string &         boundary,
                const InputArray &          input,
                const OutputArray &         output,
                int                         threads) {
               const WithoutGil released;
               ComputeCoefficientImage(
                 BufferOf(input), ModelOf(kernels, boundary), BufferOf(output), MakeExecutor(threads));
             });
}
} // namespace ginterp::python
