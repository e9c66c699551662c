#include "ginterp/detail/metrics/Metrics.h"
#include "support/EveryTarget.h"
#include "support/Requests.h"


namespace ginterp::test
{
namespace
{
using Metric = std::function<MetricResult(const Comparison &, MetricCache &, const Executor &)>;

constexpr std::int64_t Bins = 12;

/** The images below lie within -2 and 2. Two bins at each end stay free for the window. */
MetricResult
Information(const Comparison & comparison, MetricCache & cache, const Executor & executor)
{
  constexpr double    width = 4.0 / (Bins - 4);
  const HistogramAxis axis{ { -2, 2 }, width, -2 / width - 2 };
  JointHistogram      histogram{ Bins, axis, axis };
  return MutualInformation(comparison, histogram, cache, executor);
}

MetricResult
LocalCorrelation(const Comparison & comparison, MetricCache & cache, const Executor & executor)
{
  return NeighbourhoodCorrelation(comparison, { 1, 2, 0, 0 }, cache, executor);
}

Volume<double>
Waves(double phase, std::int64_t height = 23)
{
  Volume<double> image(Shape(70, height));
  ForEachIndex(image.box, [&](const Index & i) {
    image(i) = std::sin(0.3 * i[0] + phase) * std::cos(0.4 * i[1]) + 0.2 * phase * std::cos(0.17 * i[0] * phase);
  });
  return image;
}

MetricImage
ImageOf(const Volume<double> & image, const std::string & kernel)
{
  Request request = RequestFor(image, 2);
  request.conventions.rules = Rules::ItkExactly;
  request.kernels = { Kernel::FromName(kernel) };
  request.boundary = kernel == "linear" ? Boundary::Clamp : Boundary::Mirror;
  return { ReaderFor(request, image), { image.box }, {} };
}

/** Under a shift, whose two components are the parameters. */
Comparison
Shifted(const Volume<double> & fixed,
        const Volume<double> & moving,
        const Vector &         shift,
        const std::string &    kernel = "linear")
{
  Comparison comparison;
  comparison.dimension = 2;
  comparison.domain = { fixed.box };
  comparison.fixed = ImageOf(fixed, "linear");
  comparison.moving = ImageOf(moving, kernel);
  comparison.gradient = kernel == "linear" ? GradientKind::Smoothed : GradientKind::Exact;
  comparison.epsilon = std::numeric_limits<double>::epsilon();
  TransformStage & stage = comparison.stages.emplace_back();
  stage.mapping = Mapping(Affine{ IdentityMatrix, shift });
  stage.kind = TransformStage::Kind::Linear;
  stage.jacobians = { { 1, 0, 0, 1 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 } };
  return comparison;
}

MetricResult
Measured(const Metric & metric, const Comparison & comparison, const Executor & executor = Executor())
{
  MetricCache cache;
  return metric(comparison, cache, executor);
}

/** The value, then the derivative. */
std::vector<double>
Differentiated(const Metric & metric, Comparison comparison, const Executor & executor = Executor())
{
  Volume<double> derivative(Shape(2));
  comparison.derivative = derivative.Out();
  const double value = Measured(metric, comparison, executor).value;
  return { value, derivative.values[0], derivative.values[1] };
}

/** The pairs of values in a box when the moving image is read 2.25 further along x. */
std::vector<std::pair<double, double>>
PairsIn(const Box & box, const Volume<double> & fixed, const Volume<double> & moving)
{
  std::vector<std::pair<double, double>> pairs;
  ForEachIndex(box, [&](const Index & i) {
    const std::int64_t last = fixed.box.size[0] - 1;
    if (fixed.box.Contains({ i }) && i[0] + 2 <= last)
    {
      pairs.emplace_back(fixed(i),
                         0.75 * moving({ i[0] + 2, i[1] }) + 0.25 * moving({ std::min(i[0] + 3, last), i[1] }));
    }
  });
  return pairs;
}

double
SquaredCorrelationOf(const std::vector<std::pair<double, double>> & pairs)
{
  double n = 0, f = 0, m = 0, ff = 0, mm = 0, fm = 0;
  for (const auto & [a, b] : pairs)
  {
    n += 1;
    f += a;
    m += b;
    ff += a * a;
    mm += b * b;
    fm += a * b;
  }
  return std::pow(fm - f * m / n, 2) / ((ff - f * f / n) * (mm - m * m / n));
}

/** Mattes et al. (2003): a box for the fixed value, and a cubic B-spline for the moving one. */
double
InformationOf(const std::vector<std::pair<double, double>> & pairs)
{
  const auto spline = [](double x) {
    return (std::pow(std::max(2 - std::abs(x), 0.0), 3) - 4 * std::pow(std::max(1 - std::abs(x), 0.0), 3)) / 6;
  };
  double joint[Bins][Bins]{};
  double ofFixed[Bins]{};
  double ofMoving[Bins]{};
  for (const auto & [f, m] : pairs)
  {
    const auto row = static_cast<int>(2 * f + 6);
    for (int column = 0; column < Bins; ++column)
    {
      const double share = spline(2 * m + 6 - column) / static_cast<double>(pairs.size());
      joint[row][column] += share;
      ofFixed[row] += share;
      ofMoving[column] += share;
    }
  }
  double information = 0;
  ForEachIndex(Shape(Bins, Bins), [&](const Index & i) {
    const double p = joint[i[0]][i[1]];
    information += p > 0 ? p * std::log(p / (ofFixed[i[0]] * ofMoving[i[1]])) : 0;
  });
  return information;
}
} // namespace

TEST(EngineMetrics, ValuesFollowTheirDefinitions)
{
  const Volume<double> fixed = Waves(0);
  const Volume<double> moving = Waves(1);
  const auto           pairs = PairsIn(fixed.box, fixed, moving);
  const auto           count = static_cast<double>(pairs.size());
  double               squares = 0;
  for (const auto & [f, m] : pairs)
  {
    squares += (f - m) * (f - m);
  }
  double local = 0;
  ForEachIndex(Shape(68, 23), [&](const Index & i) {
    local += SquaredCorrelationOf(PairsIn({ { i[0] - 1, i[1] - 2 }, { 3, 5, 1, 1 } }, fixed, moving));
  });

  ForEveryTarget([&] {
    const Comparison comparison = Shifted(fixed, moving, { 2.25 });
    EXPECT_EQ(Measured(MeanSquares, comparison).count, 68 * 23);
    EXPECT_NEAR(Measured(MeanSquares, comparison).value, squares / count, 1e-12);
    EXPECT_NEAR(Measured(Correlation, comparison).value, -SquaredCorrelationOf(pairs), 1e-12);
    EXPECT_NEAR(Measured(Information, comparison).value, -InformationOf(pairs), 1e-12);
    EXPECT_NEAR(Measured(LocalCorrelation, comparison).value, -local / count, 1e-9);
  });
}

TEST(EngineMetrics, TheExactDerivativeIsThatOfTheValue)
{
  const Volume<double> fixed = Waves(0);
  const Volume<double> moving = Waves(1);
  for (const Metric & metric : { Metric(MeanSquares), Metric(Correlation), Metric(Information) })
  {
    const Vector              shift{ 1.3, -0.8 };
    const std::vector<double> found = Differentiated(metric, Shifted(fixed, moving, shift, "bspline3"));
    for (const unsigned int axis : { 0U, 1U })
    {
      // Central differences are off by about step^2. The derivative points to where the value falls.
      constexpr double step = 1e-4;
      const auto       valueAt = [&](double change) {
        Vector changed = shift;
        changed[axis] += change;
        return Measured(metric, Shifted(fixed, moving, changed, "bspline3")).value;
      };
      EXPECT_NEAR(found[1 + axis], (valueAt(-step) - valueAt(step)) / (2 * step), 1e-7);
    }
  }
}

TEST(EngineMetrics, AMaskKeepsThePointsNearestToItsPixels)
{
  const Volume<double> image = Waves(0);
  Volume<std::uint8_t> mask(Shape(4, 3), 1);
  mask({ 1, 1 }) = 0;
  Comparison comparison = Shifted(image, image, {});
  comparison.fixed.mask.pixels = mask.In();
  comparison.fixed.mask.toIndex.matrix[0][0] = 0.5; // x = 0 ... 6 lie within it, and x = 1 and 2 in its second pixel
  EXPECT_EQ(Measured(MeanSquares, comparison).count, 7 * 3 - 2);
  comparison.moving.mask.contains = [](const Vector & x) { return x[1] > 1.5; };
  EXPECT_EQ(Measured(MeanSquares, comparison).count, 7);
}

TEST(EngineMetrics, ANotANumberIsRefused)
{
  const Volume<double> fixed = Waves(0);
  Volume<double>       moving = Waves(1);
  moving({ 9, 9 }) = std::nan("");
  EXPECT_REFUSED(Measured(MeanSquares, Shifted(fixed, moving, { 0.5 })), "moving image is NaN");
}

TEST(EngineMetrics, ThreadsChangeNoBit)
{
  const Volume<double> fixed = Waves(0, 100);
  const Volume<double> moving = Waves(1, 100);
  for (const Metric & metric :
       { Metric(MeanSquares), Metric(Correlation), Metric(Information), Metric(LocalCorrelation) })
  {
    for (const char * kernel : { "linear", "omoms3" })
    {
      const Comparison comparison = Shifted(fixed, moving, { 1.3, -0.8 }, kernel);
      EXPECT_EQ(Differentiated(metric, comparison, Threads(3)), Differentiated(metric, comparison));
    }
  }
}
} // namespace ginterp::test
