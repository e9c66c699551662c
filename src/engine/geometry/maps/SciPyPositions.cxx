#include "engine/geometry/maps/SciPyPositions.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** The position of a lattice on an axis, as a function of the first index, for the others of `row`. */
auto
LatticeAlong(const Positions & lattice, const Index & row, unsigned int axis)
{
  double base = lattice.offset[axis];
  for (int column = MaximumDimension - 1; column > 0; --column)
  {
    base += (static_cast<double>(row[column]) + lattice.before[column]) * lattice.matrix[axis][column];
  }
  return [base, shift = lattice.before[0], step = lattice.matrix[axis][0]](std::int64_t i) {
    return base + (static_cast<double>(i) + shift) * step;
  };
}

/** How far beyond the outer samples round-off may reach. */
double
SlackOf(const SciPyCall & call)
{
  constexpr double roundOff = 1e-9;
  return call.strict ? 0 : roundOff;
}

/** Folds a position outside 0 ... n-1 as SciPy does. Where the boundary rule alone gives the same value, this still
 * decides the direction of a tie. */
double
FoldAsSciPy(double x, double n, SciPyMode mode)
{
  if (mode == SciPyMode::Wrap && n > 1)
  {
    return x < 0 ? x + (n - 1) * (std::trunc(-x / (n - 1)) + 1) : x - (n - 1) * std::trunc(x / (n - 1));
  }
  if (mode == SciPyMode::Mirror && n > 1)
  {
    const double phase = std::fmod(std::abs(x), 2 * n - 2);
    return phase >= (x < 0 ? n - 1 : n) ? 2 * n - 2 - phase : phase;
  }
  if (mode == SciPyMode::Reflect || mode == SciPyMode::GridMirror)
  {
    const double phase = std::fmod(x, 2 * n);
    return x < 0 ? (phase < -n ? phase + 2 * n : -phase - 1) : (phase >= n ? 2 * n - phase - 1 : phase);
  }
  return x;
}

/** Turns the positions along an axis of `n` samples into those that the engine is to read. */
void
ApplyMode(const SciPyPositions & rules, double n, int count, double * positions)
{
  const SciPyMode mode = rules.call.mode;
  if (mode == SciPyMode::Constant)
  {
    // The engine gives a NaN the fill value. Without a branch, this loop is vectorised.
    const double slack = SlackOf(rules.call);
    std::transform(positions, positions + count, positions, [low = -slack, high = n - 1 + slack](double x) {
      return (int{ x >= low } & int{ x <= high }) != 0 ? x : std::numeric_limits<double>::quiet_NaN();
    });
  }
  else if (mode == SciPyMode::Wrap || rules.picks)
  {
    std::transform(positions, positions + count, positions, [=](double x) {
      return x < 0 || x > n - 1 ? FoldAsSciPy(x, n, mode) : x;
    });
  }
  if (rules.picks && mode == SciPyMode::Nearest)
  {
    // SciPy takes the first sample for a NaN.
    std::transform(positions, positions + count, positions, [last = n - 1](double x) {
      return std::isnan(x) ? 0 : std::clamp(x, 0.0, last);
    });
  }
  if (rules.picks)
  {
    std::transform(positions, positions + count, positions, [](double x) { return std::floor(x + 0.5); });
  }
}

/** along(positions, row, axis)(i) is the position of pixel i of a row in the caller's array. */
template <typename TAlong>
Mapping
MappingAlongRows(const SciPyPositions & rules, TAlong along)
{
  return Mapping(PointMap([rules, along](PointBatch & points) {
    // A walk asks for consecutive pixels of a row, and a probe for scattered ones.
    const int count = points.count;
    Vector    endOfRun = points.Get(0);
    endOfRun[0] += count - 1;
    const int runLength = count > 0 && points.Get(count - 1) == endOfRun ? count : 1;
    for (int begin = 0; begin < count; begin += runLength)
    {
      const Vector first = points.Get(begin);
      Index        row;
      std::copy(first.begin(), first.end(), row.begin());
      for (unsigned int axis = 0; axis < rules.dimension; ++axis)
      {
        const auto   at = along(rules.call.positions, row, axis);
        const double padding = rules.padding[axis];
        double *     positions = points.coordinate[axis] + begin;
        for (int i = 0; i < runLength; ++i)
        {
          positions[i] = at(row[0] + i) + padding;
        }
      }
    }
    for (unsigned int axis = 0; axis < rules.dimension; ++axis)
    {
      ApplyMode(rules, static_cast<double>(rules.size[axis]), count, points.coordinate[axis]);
    }
    for (unsigned int axis = rules.dimension; axis < MaximumDimension; ++axis)
    {
      std::fill_n(points.coordinate[axis], count, 0.0);
    }
  }));
}

template <typename TReal>
Mapping
MappingOfTable(const SciPyPositions & rules, const InputBuffer & table)
{
  const auto rowOf = [table](const Index & row, unsigned int channel) {
    return static_cast<const TReal *>(table.At({ 0, row[1], row[2], row[3] }, channel));
  };
  if (const std::optional<Vector> & scales = rules.call.positions.shiftScales)
  {
    return MappingAlongRows(rules,
                            [rowOf, step = table.channelStride, shiftScales = *scales](
                              const Positions & motion, const Index & row, unsigned int axis) {
                              return [line = rowOf(row, 0),
                                      step,
                                      m = motion.matrix[axis],
                                      offset = motion.offset[axis],
                                      scale = shiftScales[axis]](std::int64_t i) {
                                return m[2] * line[i + 2 * step] + m[1] * line[i + step] + m[0] * line[i] + offset +
                                       scale * line[i + 3 * step];
                              };
                            });
  }
  return MappingAlongRows(
    rules, [rowOf, stride = table.stride[0]](const Positions &, const Index & row, unsigned int axis) {
      return [line = rowOf(row, axis), stride](std::int64_t i) { return double{ line[i * stride] }; };
    });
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

} // namespace

const std::vector<std::string> &
SciPyModeNames()
{
  static const std::vector<std::string> names{ "constant",    "wrap",      "mirror",  "reflect",
                                               "grid-mirror", "grid-wrap", "nearest", "grid-constant" };
  return names;
}

Mapping
SciPyPositions::ToMapping() const
{
  if (const std::optional<InputBuffer> & table = call.positions.table)
  {
    return table->type == ScalarType::Float32 ? MappingOfTable<float>(*this, *table)
                                              : MappingOfTable<double>(*this, *table);
  }
  return MappingAlongRows(*this, [](const Positions & lattice, const Index & row, unsigned int axis) {
    return LatticeAlong(lattice, row, axis);
  });
}

Affine
SciPyPositions::ToAffine() const
{
  const Positions & lattice = call.positions;
  return Affine{ IdentityMatrix, lattice.before }
    .Then({ lattice.matrix, lattice.offset })
    .Then({ IdentityMatrix, padding });
}

Span
SciPyPositions::RunWithin(const Index & row, std::int64_t length) const
{
  const double first = -SlackOf(call);
  std::int64_t begin = 0;
  std::int64_t end = length;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const auto   at = LatticeAlong(call.positions, row, axis);
    const double last = static_cast<double>(size[axis] - 1) + SlackOf(call);
    const bool   rising = call.positions.matrix[axis][0] >= 0;
    const auto   entered = [&](std::int64_t i) { return rising ? at(i) >= first : at(i) <= last; };
    const auto   left = [&](std::int64_t i) { return rising ? at(i) > last : at(i) < first; };
    begin = std::max(begin, FirstWhere(length, entered));
    end = std::min(end, FirstWhere(length, left));
    if (begin >= end)
    {
      return {};
    }
  }
  return { begin, end - begin };
}
} // namespace ginterp::detail
