// Seeded random images, geometries and models against the plain definition, on every vector target.
#include "engine/prefilter/CoefficientImage.h"
#include "support/EveryTarget.h"
#include "support/PlainInterpolator.h"

namespace ginterp::test
{
namespace
{
/** Noise of range 1 loses up to 1e-5 in float, and the plain interpolator is good to 1e-10. */
template <typename T>
constexpr double Tolerance = sizeof(T) == 4 ? 1e-5 : 1e-9;

class Draw
{
public:
  explicit Draw(unsigned int seed)
    : m_Random(seed)
  {}

  std::int64_t
  Integer(std::int64_t low, std::int64_t high)
  {
    return std::uniform_int_distribution<std::int64_t>(low, high)(m_Random);
  }

  double
  Real(double low, double high)
  {
    return std::uniform_real_distribution<double>(low, high)(m_Random);
  }

  Box
  AnyBox(unsigned int dimension)
  {
    const std::int64_t longest = std::array{ 200, 45, 9, 5 }[dimension - 1];
    Box                box;
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      box.start[axis] = Integer(-100, 100);
      box.size[axis] = Integer(1, Integer(0, 3) == 0 ? 3 : longest);
    }
    return box;
  }

  Model
  AnyModel()
  {
    static const std::array names{ "linear",  "bspline0", "bspline2", "omoms2",   "omoms3", "keys",
                                   "somoms4", "omoms4",   "omoms5",   "lanczos3", "imoms6", "bspline7" };
    const auto              any = [&] { return Kernel::FromName(names[Integer(0, names.size() - 1)]); };
    Model                   model = ModelOf(any(), AllBoundaries[Integer(0, 3)]);
    if (Integer(0, 3) == 0)
    {
      model.kernels[Integer(0, 2)] = any();
    }
    return model;
  }

  /** Near the identity, but oblique, anisotropic and sometimes flipped. */
  Grid
  AnyGrid(const Box & box, unsigned int dimension)
  {
    Grid grid{ box };
    for (unsigned int row = 0; row < dimension; ++row)
    {
      grid.spacing[row] = Real(0.7, 1.4);
      for (unsigned int column = 0; column < dimension; ++column)
      {
        grid.direction[row][column] = row == column ? (Integer(0, 3) == 0 ? -1 : 1) : Real(-0.2, 0.2);
      }
    }
    const Vector centre = grid.Centre();
    std::transform(centre.begin(), centre.end(), grid.origin.begin(), std::negate<>());
    return grid;
  }

private:
  std::mt19937 m_Random;
};

template <typename T>
void
CheckRandomWarp(unsigned int seed)
{
  SCOPED_TRACE(seed);
  Draw               draw(seed);
  const unsigned int dimension = seed % 4 + 1;
  ResampleJob        job;
  job.input = draw.AnyGrid(draw.AnyBox(dimension), dimension);
  job.output = draw.AnyGrid(draw.AnyBox(dimension), dimension);
  job.output.origin[0] += 0.013; // off the jumps, where round-off would choose the side
  job.output.box.size[0] += seed % 5 == 0 ? 70 : 0;
  job.model = draw.AnyModel();
  job.extend = job.model.boundary != Boundary::Clamp && draw.Integer(0, 1) == 1;
  job.fill = { -5 };
  if (draw.Integer(0, 2) == 0)
  {
    job.transform = Mapping([](PointBatch & points) {
      std::for_each_n(points.coordinate[0], points.count, [](double & x) { x += std::sin(x); });
    });
  }

  const Volume<T>         input = Noise<T>(job.input.box, 1, draw.Integer(1, 2), seed);
  const PlainInterpolator plain(input, job.model);
  const Affine            toInput = job.input.IndexToPhysical().Inverse();

  std::vector<std::pair<Index, double>> probes;
  for (int probe = 0; probe < 16; ++probe)
  {
    const Index index = NthIndex(job.output.box, draw.Integer(0, job.output.box.Count() - 1));
    Vector      x{};
    std::copy(index.begin(), index.end(), x.begin());
    x = toInput(job.transform(job.output.IndexToPhysical()(x)));
    bool inside = true;
    bool nearJump = false;
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double local = x[axis] - static_cast<double>(job.input.box.start[axis]) + 0.5;
      inside = inside && local >= 0 && local <= static_cast<double>(job.input.box.size[axis]);
      nearJump = nearJump || std::abs(local - std::round(local)) < 1e-5;
    }
    if (!nearJump)
    {
      probes.emplace_back(index, inside || job.extend ? plain(x, input.channels - 1) : -5);
    }
  }
  ForEveryTarget([&] {
    const Volume<T> output = Resampled<T>(job, input);
    for (const auto & [index, expected] : probes)
    {
      ASSERT_NEAR(output(index, input.channels - 1), expected, Tolerance<T>);
    }
  });
}

template <typename T>
void
CheckJetAt(const Volume<T> & input, const Model & model, const Vector & x, unsigned int dimension)
{
  const PlainInterpolator plain(input, model);
  Jet                     expected;
  expected.value = plain(x);
  for (unsigned int a = 0; a < dimension; ++a)
  {
    std::array<int, 4> orders{};
    ++orders[a];
    expected.gradient[a] = plain(x, 0, orders);
    for (unsigned int b = 0; b <= a; ++b)
    {
      std::array<int, 4> second = orders;
      ++second[b];
      expected.hessian[a][b] = expected.hessian[b][a] = plain(x, 0, second);
    }
  }
  ForEveryTarget([&] {
    const Reader reader = ReaderOf(input.In(), model);
    double       value{};
    Jet          first;
    Jet          second;
    value = ValueAt(reader, x);
    reader.Read(x.data(), 0, first);
    reader.Read(x.data(), 0, second);
    for (const double actual : { value, first.value, second.value })
    {
      EXPECT_NEAR(actual, expected.value, Tolerance<T>);
    }
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      // Each derivative multiplies the round-off by up to pi.
      EXPECT_NEAR(first.gradient[a], expected.gradient[a], 4 * Tolerance<T>);
      EXPECT_NEAR(second.gradient[a], expected.gradient[a], 4 * Tolerance<T>);
      for (unsigned int b = 0; b < MaximumDimension; ++b)
      {
        EXPECT_NEAR(second.hessian[a][b], expected.hessian[a][b], 16 * Tolerance<T>);
      }
    }
  });
}

template <typename T>
void
CheckRandomJets(unsigned int seed)
{
  SCOPED_TRACE(seed);
  Draw               draw(seed);
  const unsigned int dimension = seed % 4 + 1;
  const Volume<T>    input = Noise<T>(draw.AnyBox(dimension), 1, 1, seed);
  const Model        model = draw.AnyModel();
  const double       beyond = model.boundary == Boundary::Clamp || seed % 3 == 0 ? 0.5 : 9;
  Vector             x{};
  Vector             onKnots{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const auto start = static_cast<double>(input.box.start[axis]);
    x[axis] = start + draw.Real(-beyond, static_cast<double>(input.box.size[axis] - 1) + beyond);
    onKnots[axis] = start + static_cast<double>(draw.Integer(0, 2 * input.box.size[axis] - 2)) / 2;
  }
  CheckJetAt(input, model, x, dimension);
  CheckJetAt(input, model, onKnots, dimension);
}
} // namespace

TEST(EngineProperties, WarpEqualsTheDefinition)
{
  for (unsigned int seed = 0; seed < 80; ++seed)
  {
    CheckRandomWarp<float>(seed);
    CheckRandomWarp<double>(seed + 1000);
  }
}

TEST(EngineProperties, ValueGradientAndHessianEqualTheDefinition)
{
  for (unsigned int seed = 0; seed < 48; ++seed)
  {
    CheckRandomJets<float>(seed);
    CheckRandomJets<double>(seed + 1000);
  }
}

TEST(EngineProperties, EveryNamedKernelEqualsTheDefinitionAtHalfPixels)
{
  const auto input = Noise<double>(Shape(13, 6));
  for (const std::string & name : Kernel::GetNames())
  {
    const Model             model = ModelOf(name);
    const PlainInterpolator plain(input, model);
    const auto              output = Resampled<double>(ShiftJob(input.box, { 0.5, -0.25 }, model), input);
    const double            expected = name == "nearest" ? input({ 4, 0 }) : plain({ 3.5, -0.25 });
    EXPECT_NEAR(output({ 3, 0 }), expected, 1e-9) << name;
  }
}

TEST(EngineProperties, AsymmetricKernelsAndComplexPolesEqualTheDefinition)
{
  // Broken lines through the given integer samples.
  const auto through = [](std::vector<double> samples) {
    samples.insert(samples.begin(), 0);
    samples.push_back(0);
    Kernel::Pieces pieces;
    for (std::size_t j = 0; j + 1 < samples.size(); ++j)
    {
      pieces.push_back({ samples[j], samples[j + 1] - samples[j] });
    }
    return Kernel::FromPieces(pieces);
  };
  const auto input = Noise<double>(Shape(37, 5));
  for (const Kernel & kernel : { through({ 0.1, 0.6, 0.3 }),
                                 through({ 0.7, 0.2, 0.1 }),
                                 through({ 0.1, 0.1, 0.8 }),
                                 through({ 0.1, 0.05, 0.7, 0.05, 0.1 }) })
  {
    for (const Boundary boundary : AllBoundaries)
    {
      CheckJetAt(input, ModelOf(kernel, boundary), { -0.4, 4.3 }, 2);
      CheckJetAt(input, ModelOf(kernel, boundary), { 20.7, 1.1 }, 2);
    }
  }
}

TEST(EngineProperties, CoefficientImageConvolvesBackToTheSamples)
{
  // Periodic, so that the convolution needs no other rule: phi(0) = 13/21 and phi(1) = 4/21 for omoms3.
  for (const Box & box : { Shape(70, 35, 17), Shape(2, 3, 1), Shape(1, 1, 40), Shape(33, 67, 2) })
  {
    const auto input = Noise<float>(box, 1, box.size[0] == 2 ? 3 : 1);
    ForEveryTarget([&] {
      Volume<float> values(box, 0, input.channels);
      ComputeCoefficientImage(input.In(), ModelOf("omoms3", Boundary::Periodic), values.Out(), Executor());
      for (std::int64_t axis = 0, stride = input.channels; axis < 3; stride *= box.size[axis++])
      {
        const std::vector<float> c = values.values;
        const std::int64_t       period = stride * box.size[axis];
        for (std::int64_t i = 0; i < static_cast<std::int64_t>(c.size()); ++i)
        {
          const float * line = &c[i - i % period];
          values.values[i] =
            (13 * c[i] + 4 * line[(i + stride) % period] + 4 * line[(i + period - stride) % period]) / 21;
        }
      }
      EXPECT_LT(LargestDifference(values.values, input.values), Tolerance<float>);
    });
  }
}
} // namespace ginterp::test
