#include "base/Text.h"
#include "kernels/Piecewise.h"
#include "kernels/design/Optimized.h"
#include "kernels/design/Periodogram.h"
#include "numerics/LeastSquares.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <numeric>

// The equations of Optimized.cxx in two dimensions, where the prefilter has no poles to list. So they are formed
// from the power P and the transform B of the integer samples:
//   v[k] = sum P exp(j omega k) / |B|^2,   w(x) = sum P exp(j omega x) / conj(B).
namespace ginterp
{
namespace detail
{
namespace
{
using ComplexRows = std::vector<std::vector<Complex>>;

/** result[a][b] = sum_(i,j) matrix[a][j] values[j][i] matrix[b][i]: one linear map, along both axes. */
ComplexRows
MapBothAxes(const ComplexRows & matrix, ComplexRows values)
{
  for (int axis = 0; axis < 2; ++axis)
  {
    ComplexRows turned(matrix.size());
    for (std::size_t a = 0; a < matrix.size(); ++a)
    {
      for (const auto & row : values)
      {
        turned[a].push_back(std::inner_product(row.begin(), row.end(), matrix[a].begin(), Complex{}));
      }
    }
    values = std::move(turned);
  }
  return values;
}

/** result[a][b] = exp(j rows[a] columns[b]). */
ComplexRows
Phases(const Row & rows, const Row & columns)
{
  ComplexRows phases(rows.size());
  for (std::size_t a = 0; a < rows.size(); ++a)
  {
    for (const double column : columns)
    {
      phases[a].push_back(std::polar(1.0, rows[a] * column));
    }
  }
  return phases;
}

Row
Integers(int radius)
{
  Row integers(2 * radius + 1);
  std::iota(integers.begin(), integers.end(), -radius);
  return integers;
}

/** The design at a square grid of offsets. */
class PlaneSolver
{
public:
  struct Solution
  {
    Rows taps;   // for each offset, row by row
    Row  errors; // squared, less a constant
  };

  PlaneSolver(const Row & power, const Row & frequencies, const Row & offsets, const OptimizedKernelOptions & options)
    : m_Power(power)
    , m_Support(options.support)
    , m_Order(options.order)
    , m_Analysis(Phases(frequencies, Integers(m_Support / 2 - 1)))
    , m_AtLags(Phases(Integers(m_Support - 1), frequencies))
  {
    for (const double t : offsets)
    {
      for (int j = 0; j < m_Support; ++j)
      {
        m_Positions.push_back(j + t - m_Support / 2.0);
      }
    }
    m_AtPositions = Phases(m_Positions, frequencies);
  }

  /** conj(B) at each frequency. */
  ComplexRows
  Transform(const Row & samples) const
  {
    ComplexRows grid;
    for (auto row = samples.begin(); row != samples.end(); row += m_Support - 1)
    {
      grid.emplace_back(row, row + (m_Support - 1));
    }
    return MapBothAxes(m_Analysis, grid);
  }

  Solution
  Solve(const Row & samples) const
  {
    ComplexRows forV = Transform(samples);
    ComplexRows forW = forV;
    for (std::size_t j = 0, bin = 0; j < forV.size(); ++j)
    {
      for (std::size_t i = 0; i < forV.size(); ++i, ++bin)
      {
        forV[j][i] = m_Power[bin] / std::norm(forW[j][i]);
        forW[j][i] = forV[j][i].real() * std::conj(forW[j][i]);
      }
    }
    const Rows matrix = Matrix(MapBothAxes(m_AtLags, std::move(forV)));
    const Rows rightSides = RightSides(MapBothAxes(m_AtPositions, std::move(forW)), samples);
    Solution   solution{ SolveLinearSystems(matrix, rightSides), {} };
    const int  count = m_Support * m_Support;
    for (std::size_t offset = 0; offset < rightSides.size(); ++offset)
    {
      Row & taps = solution.taps[offset];
      taps.resize(count);
      double & error = solution.errors.emplace_back();
      for (int a = 0; a < count; ++a)
      {
        error += taps[a] * std::inner_product(taps.begin(), taps.end(), matrix[a].begin(), -2 * rightSides[offset][a]);
      }
    }
    return solution;
  }

private:
  /** Block Toeplitz, bordered by one row and column for each monomial x^p y^q with p + q below the order. */
  Rows
  Matrix(const ComplexRows & v) const
  {
    const int w = m_Support;
    const int count = w * w;
    const int size = count + m_Order * (m_Order + 1) / 2;
    Rows      matrix(size, Row(size));
    for (int a = 0; a < count; ++a)
    {
      for (int b = 0; b < count; ++b)
      {
        matrix[a][b] = v[a / w - b / w + w - 1][a % w - b % w + w - 1].real();
      }
      const int column = a % w - w / 2;
      const int row = a / w - w / 2;
      for (int p = 0, b = count; p < m_Order; ++p)
      {
        for (int q = 0; p + q < m_Order; ++q, ++b)
        {
          matrix[a][b] = matrix[b][a] = std::pow(column, p) * std::pow(row, q);
        }
      }
    }
    return matrix;
  }

  Rows
  RightSides(const ComplexRows & w, const Row & samples) const
  {
    Rows       sides;
    const auto size = static_cast<int>(m_Positions.size());
    for (int y = 0; y < size; y += m_Support)
    {
      for (int x = 0; x < size; x += m_Support)
      {
        Row & side = sides.emplace_back();
        for (int a = 0; a < m_Support * m_Support; ++a)
        {
          side.push_back(w[y + a / m_Support][x + a % m_Support].real());
        }
        // The taps have the same moments as the samples. Measured from the offset, the matrix stays the same.
        for (int p = 0; p < m_Order; ++p)
        {
          for (int q = 0; p + q < m_Order; ++q)
          {
            double & moment = side.emplace_back();
            for (int k = 0; k < static_cast<int>(samples.size()); ++k)
            {
              const int column = k % (m_Support - 1) + 1 - m_Support;
              const int row = k / (m_Support - 1) + 1 - m_Support;
              moment += samples[k] * std::pow(column - m_Positions[x], p) * std::pow(row - m_Positions[y], q);
            }
          }
        }
      }
    }
    return sides;
  }

  const Row & m_Power;
  int         m_Support;
  int         m_Order;
  ComplexRows m_Analysis;
  ComplexRows m_AtLags;
  Row         m_Positions;
  ComplexRows m_AtPositions;
};

Row
OuterProduct(const Row & samples)
{
  Row product;
  for (const double row : samples)
  {
    for (const double column : samples)
    {
      product.push_back(row * column);
    }
  }
  return product;
}

/** The best samples with phi(-k) = phi(k). The parameters scale the samples before the centre. */
Row
SearchSamples(const Row & power, const Row & frequencies, const OptimizedKernelOptions & options, const Row & start)
{
  const auto vary = [&](const Row & x) {
    Row samples = start;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
      samples[i] = samples[samples.size() - 1 - i] = start[i] + x[i] * (std::abs(start[i]) + 0.001);
    }
    return samples;
  };
  const auto rule = GaussRule(3);
  Row        offsets;
  for (const Node & node : rule)
  {
    offsets.push_back(node.position);
  }
  Row band = Integers(32);
  std::for_each(band.begin(), band.end(), [](double & omega) { omega *= Pi / 32; });
  const PlaneSolver solver(power, frequencies, offsets, options);
  const PlaneSolver watch(power, band, {}, options);
  const ComplexRows reference = watch.Transform(start);

  const auto cost = [&](const Row & x) {
    // B may fall to a third of what it was, so that the prefilter stays well clear of instability.
    const Row         samples = vary(x);
    const ComplexRows response = watch.Transform(samples);
    for (std::size_t j = 0; j < band.size(); ++j)
    {
      for (std::size_t i = 0; i < band.size(); ++i)
      {
        if (response[j][i].real() < reference[j][i].real() / 3)
        {
          return HUGE_VAL;
        }
      }
    }
    const Row errors = solver.Solve(samples).errors;
    double    sum = 0;
    for (std::size_t n = 0; n < errors.size(); ++n)
    {
      sum += rule[n / rule.size()].weight * rule[n % rule.size()].weight * errors[n];
    }
    return sum;
  };
  return NormaliseSamples(vary(Minimize(cost, Row(start.size() / 2), 0.02, 800)));
}

/** The coefficients of pieces that pass through the taps at each pair of nodes. */
Row
FitPieces(const Rows & taps, const Row & nodes)
{
  const std::size_t size = nodes.size();
  Row               coefficients;
  for (std::size_t piece = 0; piece < taps[0].size(); ++piece)
  {
    PreciseMatrix values(size, PreciseVector(size));
    for (std::size_t n = 0; n < taps.size(); ++n)
    {
      values[n / size][n % size] = taps[n][piece];
    }
    for (int axis = 0; axis < 2; ++axis)
    {
      PreciseMatrix turned(size);
      for (const PreciseVector & row : values)
      {
        const PreciseVector polynomial = InterpolatePolynomial(nodes, row);
        for (std::size_t power = 0; power < size; ++power)
        {
          turned[power].push_back(polynomial[power]);
        }
      }
      values = std::move(turned);
    }
    for (std::size_t n = 0; n < taps.size(); ++n)
    {
      coefficients.push_back(values[n / size][n % size].ToDouble());
    }
  }
  return coefficients;
}
} // namespace

NonSeparableKernel
OptimizeForPlaneSpectrum(const std::vector<double> &    power,
                         int                            bins,
                         double                         factor,
                         const OptimizedKernelOptions & options,
                         const std::vector<double> &    start)
{
  // The highest bin is shared between the frequency and its negative.
  Row frequencies = Integers(bins / 2);
  Row centred;
  for (const double j : frequencies)
  {
    for (const double i : frequencies)
    {
      const double share = (2 * std::abs(i) == bins ? 0.5 : 1) * (2 * std::abs(j) == bins ? 0.5 : 1);
      const int    bin = static_cast<int>(j + bins) % bins * bins + static_cast<int>(i + bins) % bins;
      centred.push_back(share * (power[bin] + TrainingNoiseFloor / power.size()));
    }
  }
  std::for_each(frequencies.begin(), frequencies.end(), [&](double & omega) { omega *= 2 * Pi * factor / bins; });

  const std::size_t count = options.support - 1;
  if (!options.samples.empty() && options.samples.size() != count && options.samples.size() != count * count)
  {
    throw Error("A support of " + std::to_string(options.support) + " takes " + std::to_string(count) + " or " +
                std::to_string(count * count) + " integer samples, not " + std::to_string(options.samples.size()) +
                ".");
  }
  const Row samples =
    options.samples.empty()
      ? SearchSamples(centred, frequencies, options, OuterProduct(start))
      : NormaliseSamples(options.samples.size() == count ? OuterProduct(options.samples) : options.samples);

  // At offset (0, 0) the taps are the samples themselves. As a kernel of degree 0 they are checked for stability.
  Row atSamples(options.support * options.support);
  for (std::size_t k = 0; k < samples.size(); ++k)
  {
    atSamples[(k / count + 1) * options.support + k % count + 1] = samples[k];
  }
  const NonSeparableKernel checked(options.support, 0, atSamples);

  const Row nodes = ChebyshevNodes(options.degree);
  return { options.support,
           options.degree,
           FitPieces(PlaneSolver(centred, frequencies, nodes, options).Solve(samples).taps, nodes),
           options.name };
}
} // namespace detail

NonSeparableKernel
OptimizeNonSeparable(const TrainingData & image, double factor, const OptimizedKernelOptions & options)
{
  detail::CheckOptions(options, NonSeparableKernel::MaximumSupport, NonSeparableKernel::MaximumDegree);
  RequireRange("The factor between the training data and the samples", factor, 1, 16);
  const int              bins = factor > 4 ? 256 : factor > 2 ? 128 : 64; // blocks much wider than the kernel
  const detail::Training training(image);
  std::vector<double>    power = training.PlanePower(bins);
  if (options.order == 0)
  {
    power[0] += std::min(training.MeanPower(), detail::LargestMeanPower);
  }

  std::vector<double> start;
  if (options.samples.empty())
  {
    const Kernel separable = OptimizeForSignal(image, factor, options);
    for (int k = 1 - options.support / 2; k < options.support / 2; ++k)
    {
      start.push_back(separable.Evaluate(k));
    }
  }
  return detail::OptimizeForPlaneSpectrum(power, bins, factor, options, start);
}
} // namespace ginterp
