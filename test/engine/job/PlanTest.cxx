#include "engine/job/Pieces.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "support/Requests.h"

#include <map>

namespace ginterp::test
{
namespace
{
using Change = std::function<void(Request &)>;

/** Changes that send a request for a volume along each of the routes. */
std::map<std::string, Change>
RouteChanges()
{
  const auto turn = [](Request & r) { r.rotation = { 5, 9, 20 }; };
  const auto shrink = [](Request & r) {
    r.spacing = { 1.7 };
    r.antialias = true;
  };
  const auto labels = [](Request & r) { r.labels = true; };
  const auto all = [](std::vector<Change> changes) {
    return [changes = std::move(changes)](Request & r) {
      for (const Change & change : changes)
      {
        change(r);
      }
    };
  };
  return {
    { "copy",
      [](Request & r) {
        r.shift = { 1, 2, 3 };
      } },
    { "warp", turn },
    { "auto", all({ turn, [](Request & r) { r.kernels = { Kernel::FromName("auto") }; } }) },
    { "padding", all({ turn, [](Request & r) { r.input.padding = 3; } }) },
    { "enlarge", [](Request & r) { r.spacing = { 0.8 }; } },
    { "shrink", shrink },
    { "refine", all({ turn, shrink, [](Request & r) { r.clamp = true; } }) },
    { "vote", all({ turn, labels }) },
    { "majority", all({ shrink, labels }) },
    { "coefficients", [](Request & r) { r.product = Product::Coefficients; } },
    { "itk",
      all({ turn,
            [](Request & r) {
              r.conventions.rules = Rules::ItkExactly;
              r.itkFallback.recompute = [](const Box &) {};
            } }) },
    { "scipy",
      [](Request & r) {
        r.sciPy = { SciPyMode::Nearest, true, { IdentityMatrix, { 14.3, 0.2, 0.6 }, {}, {}, {} } };
      } },
    { "scipy's rim",
      [](Request & r) {
        r.sciPy = { SciPyMode::Constant, true, { IdentityMatrix, { 0.3, 0.2, 0.6 }, {}, {}, {} } };
      } },
  };
}

void
ExpectSameOnThreads(const Request & request, const Volume<std::uint8_t> & input)
{
  EXPECT_EQ(ResultOf<float>(request, input, std::nullopt, Threads(3)).values, ResultOf<float>(request, input).values);
}

/** A field that moves every point of a box by 3 along x, and leaves those beyond it alone. */
Mapping
ShiftingField(const Box & box)
{
  const auto field = std::make_shared<Volume<double>>(box, 0, 2);
  ForEachIndex(box, [&](const Index & index) { (*field)(index) = 3; });
  return Mapping(DisplacementFieldMap(field->In(), { box }, field));
}

std::vector<std::string>
CodesOf(const Warnings & warnings)
{
  std::vector<std::string> codes;
  std::transform(warnings.begin(), warnings.end(), std::back_inserter(codes), std::mem_fn(&Warning::code));
  return codes;
}
} // namespace

TEST(Plan, ThreadsChangeNoBitOnAnyRoute)
{
  const auto volume = Noise<std::uint8_t>(Shape(66, 34, 9), 6);
  for (const auto & [name, change] : RouteChanges())
  {
    SCOPED_TRACE(name);
    Request request = RequestFor(volume);
    change(request);
    ExpectSameOnThreads(request, volume);
  }

  Request nnUNet = RequestFor(volume);
  nnUNet.nnUNet.emplace();
  nnUNet.size = { 40, 40, 12 };
  EXPECT_EQ(ResultOf<std::uint8_t>(nnUNet, volume, std::nullopt, Threads(3)).values,
            ResultOf<std::uint8_t>(nnUNet, volume).values);
}

TEST(Plan, ThreadsChangeNoBitInPixelsWithComponents)
{
  for (const std::int64_t channels : { 3, 4, 6 })
  {
    const auto volume = Noise<std::uint8_t>(Shape(66, 34, 3), 200, channels);
    Request    request = RequestFor(volume);
    request.input.hasAlpha = channels == 4;
    request.reorient = channels != 4;
    request.spacing = { 0.9 };
    ExpectSameOnThreads(request, volume);
    request.rotation = { 20 };
    ExpectSameOnThreads(request, volume);
  }
}

TEST(Plan, ATransformMustBeFinite)
{
  Request request = RequestFor(Volume<float>(Shape(4, 4, 4)));
  request.transforms = { { Mapping(Affine{ IdentityMatrix, { std::nan("") } }), 3 } };
  EXPECT_REFUSED(Resolve(request), "not finite");
}

TEST(Plan, LabelsMustFitToTheLastBit)
{
  constexpr std::uint64_t largestSigned = std::numeric_limits<std::int64_t>::max();
  constexpr std::uint64_t largestInDouble = std::uint64_t{ 1 } << 53;
  const auto              copy = [](auto zero, auto label) {
    const Volume<decltype(label)> labels(Shape(2, 2, 2), label);
    Request                       request = RequestFor(labels);
    request.labels = true;
    return ResultOf<decltype(zero)>(request, labels).values.front();
  };
  EXPECT_EQ(copy(std::int64_t{}, largestSigned), std::numeric_limits<std::int64_t>::max());
  EXPECT_REFUSED(copy(std::int64_t{}, largestSigned + 1), "9223372036854775808 does not fit int64");
  EXPECT_EQ(copy(0.0, largestInDouble), 0x1p53);
  EXPECT_REFUSED(copy(0.0, largestInDouble + 1), "9007199254740993 does not fit float64");
  EXPECT_REFUSED(copy(std::int64_t{}, 0x1p63), "does not fit int64");
  EXPECT_EQ(copy(std::int64_t{}, -0x1p63), std::numeric_limits<std::int64_t>::min());
  EXPECT_REFUSED(copy(std::uint8_t{}, std::int8_t{ -1 }), "-1 does not fit uint8");
  EXPECT_REFUSED(copy(std::uint8_t{}, 0.5F), "0.5 does not fit uint8");
}

TEST(Plan, AnInverseThatFailsIsReportedOnceByTheWorkThatMeetsIt)
{
  // The field reaches only x >= 2.5, so the first three columns have no preimage.
  const Volume<float> ones(Shape(10, 4), 1);
  Request             request = RequestFor(ones, 2);
  request.transforms = { { ShiftingField(ones.box).Inverse(), 2 } };
  const Plan plan = Resolve(request);
  EXPECT_TRUE(plan.FindWarnings().empty());

  Volume<float> output(ones.box);
  const Box     reached{ { 3, 0, 0, 0 }, { 7, 4, 1, 1 } };
  EXPECT_EQ(CodesOf(plan.Run(ones.In(), std::nullopt, output.Out(), Executor())),
            std::vector<std::string>{ "no-inverse" });
  EXPECT_EQ(output({ 2, 1 }), 0);
  EXPECT_TRUE(plan.Run(ones.In(), std::nullopt, output.Out().Crop(reached), Executor()).empty());
}

TEST(Plan, ThreadsTabulateAFiniteFieldWhereAnInverseFails)
{
  const Box box = Shape(70, 4);
  Request   request = RequestFor(Volume<float>(box), 2);
  request.product = Product::Transform;
  request.transforms = { { ShiftingField(box).Inverse(), 2 } };
  Volume<double> field(box, 0, 2);
  EXPECT_EQ(CodesOf(Resolve(request).Tabulate(field.Out(), Threads(2))), std::vector<std::string>{ "no-inverse" });
  EXPECT_TRUE(std::all_of(field.values.begin(), field.values.end(), [](double x) { return std::abs(x) <= 3 + 1e-6; }));
  EXPECT_NEAR(field({ 5, 1 }), -3, 1e-6);
}

TEST(Plan, PiecesKeepTheRowsOfAFileWhole)
{
  Request request;
  request.input = { 3, { Shape(512, 512, 300) }, ScalarType::Int16 };
  request.rotation = { 45, 0, 0 };
  Resources resources;
  resources.machineBytes = 1e12;
  resources.input = resources.output = { "a", true, true };
  resources.capBytes = 150e6;
  for (const Box & piece : PlanPieces(Resolve(request), resources).boxes)
  {
    EXPECT_EQ(piece.size[0], 512);
  }
}

TEST(Plan, PiecesFitTheCapAndCoverTheOutput)
{
  Request request;
  request.input = { 3, { Shape(300, 300, 300) }, ScalarType::Int16 };
  request.rotation = { 3, 4, 5 };
  const Plan plan = Resolve(request);
  Resources  resources;
  resources.capBytes = 30e6;
  resources.machineBytes = 1e12;
  resources.input = resources.output = { "a", true };

  std::int64_t covered = 0;
  for (const Box & piece : PlanPieces(plan, resources).boxes)
  {
    // At the least: the samples, their coefficients in float, and the result.
    EXPECT_LE((2 + 4) * plan.Footprint(piece).Count() + 2 * piece.Count(), 30'000'000);
    covered += piece.Count();
  }
  EXPECT_EQ(covered, 300 * 300 * 300);

  resources.output.streamsBoxes = false; // it takes 54 MB
  EXPECT_REFUSED(PlanPieces(plan, resources), "cannot be streamed");
  resources.capBytes = 90e6;
  EXPECT_EQ(CodesOf(PlanPieces(plan, resources).warnings), std::vector<std::string>{ "held-whole" });
}
} // namespace ginterp::test
