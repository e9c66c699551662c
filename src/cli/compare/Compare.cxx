#include "cli/compare/Compare.h"

#include "base/Path.h"
#include "base/Text.h"
#include "cli/Host.h"
#include "engine/image/Rows.h"
#include "ginterp/KernelFile.h"
#include "io/image/ImageFile.h"

#include <algorithm>
#include <cmath>

namespace ginterp::cli
{
using detail::InputBuffer;

namespace
{
// The limits keep ITK's slowest interpolator to a few seconds.
constexpr std::int64_t SmallestSide = 8;
constexpr std::int64_t LargestSide = 512;
constexpr std::int64_t LargestBlockSide = 128;

Box
CentralBox(const Box & whole, const detail::Index & limit)
{
  Box box;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    box.size[axis] = std::min(whole.size[axis], limit[axis]);
    box.start[axis] = (whole.size[axis] - box.size[axis]) / 2;
  }
  return box;
}

/** The first component within `box`, with 0 for what is not finite. */
template <typename TReal>
std::vector<TReal>
Extract(InputBuffer pixels, const Box & box, const Feedback & feedback)
{
  pixels.channels = 1;
  std::vector<TReal> values;
  bool               finite = true;
  ForEachScalar(pixels.Crop(box), [&](auto stored, const detail::Index &) {
    const auto value = static_cast<TReal>(stored);
    finite = finite && std::isfinite(value);
    values.push_back(std::isfinite(value) ? value : 0);
  });
  if (!finite)
  {
    feedback.warning("The image has values that are not finite; the comparison takes them as 0.");
  }
  return values;
}

std::vector<Method>
ChooseMethods(std::vector<std::string> names)
{
  // ITK's windowed sinc takes longer than all the rest together.
  const auto peers = ItkMethods(names.empty());
  if (names.empty())
  {
    names = { "omoms3", "auto", "auto6", "linear", "keys", "bspline3", "omoms5", "wideband4", "wideband6" };
  }
  std::vector<Method> methods;
  methods.reserve(names.size());
  for (const auto & name : names)
  {
    methods.push_back(MethodOf(KernelFromNameOrFile(name)));
  }
  methods.insert(methods.end(), peers.begin(), peers.end());
  return methods;
}

std::string
Verdict(const Comparison::Row & ours, const Comparison::Row & baseline)
{
  const double gain = ours.GetSnr() - baseline.GetSnr();
  const double speed = baseline.GetSeconds() / ours.GetSeconds();
  const auto   quality = std::abs(gain) >= 0.05 ? FormatFixed(std::abs(gain), 1) + (gain > 0 ? " dB more" : " dB less")
                                                : std::string("equally");
  return "Against ITK's cubic B-spline, " + ours.method.name + " is " + quality + " accurate and " +
         FormatFixed(std::max(speed, 1 / speed), 1) + " times as " + (speed >= 1 ? "fast." : "slow.");
}

const Comparison::Row &
ItkRow(const Comparison & comparison, const char * name)
{
  return *std::find_if(comparison.rows.begin(), comparison.rows.end(), [=](const auto & row) {
    return row.method.fromItk && row.method.name == name;
  });
}

/** Names our kernels that beat ITK's sharpest spline and its linear interpolator at once, and the sharpest of all. */
std::string
Advice(const Comparison & comparison)
{
  std::vector<std::string> winners;
  for (const auto & row : comparison.rows)
  {
    if (!row.method.fromItk && row.GetSnr() > ItkRow(comparison, QuinticName).GetSnr() + 0.05 &&
        row.GetSeconds() < ItkRow(comparison, LinearName).GetSeconds())
    {
      winners.push_back(row.method.name);
    }
  }
  return (winners.empty() ? ""
                          : " Sharper than ITK's quintic B-spline and faster than its linear interpolator: " +
                              Join(winners, ", ") + ".") +
         " The most accurate on this image is " + comparison.rows.front().method.name + ".";
}

/** What bounding the kernel removes, and what it costs. */
std::string
BoundedAdvice(const Comparison::Row & plain, const Comparison::Row & bounded)
{
  constexpr double leastShown = 0.0005;
  if (plain.rotation.overshoot < leastShown)
  {
    return "";
  }
  const double gain = bounded.rotation.snr - plain.rotation.snr;
  return " Here " + plain.method.name + " overshoots by up to " + FormatFixed(100 * plain.rotation.overshoot, 1) +
         "% of the range; --bounded removes that, and " + (gain > 0 ? "gains " : "loses ") +
         FormatFixed(std::abs(gain), 1) + " dB in the full turn.";
}
} // namespace

const Comparison::Row &
Comparison::GetBaseline() const
{
  return ItkRow(*this, BaselineName);
}

Comparison
CompareKernels(const CompareOptions & options, const Feedback & feedback)
{
  const auto methods = ChooseMethods(options.kernels);
  const auto reader = OpenImage(options.image, feedback, options.series);
  RequireEvenSlices(*reader);
  const ImageHeader &       header = reader->GetHeader();
  const Box &               whole = header.grid.box;
  std::optional<StagedFile> report;
  if (!options.report.empty())
  {
    std::vector<std::string> inputs = reader->GetFiles();
    inputs.insert(inputs.end(), options.kernels.begin(), options.kernels.end());
    report.emplace(options.report, inputs);
  }

  // The slice lies across the third axis, unless the image is too thin for that.
  const auto thinnest = std::min_element(whole.size.begin(), whole.size.begin() + 3) - whole.size.begin();
  const auto across = std::min(whole.size[0], whole.size[1]) < SmallestSide ? thinnest : 2;
  const auto side = std::min({ whole.size[(across + 1) % 3], whole.size[(across + 2) % 3], LargestSide });
  if (side < SmallestSide)
  {
    throw Error(Concatenate("Cannot compare on ",
                            Quote(options.image),
                            " (",
                            header.Describe(),
                            "): it is too small; the test needs a slice of 8 x 8 pixels or more."));
  }
  detail::Index limit{ side, side, side, 1 };
  limit[across] = 1;
  const Box slice = CentralBox(whole, limit);
  const Box block = CentralBox(whole, { LargestBlockSide, LargestBlockSide, LargestBlockSide, 1 });
  // ITK's quintic B-spline mirrors an index only once, and so reads outside an axis of two or three samples.
  const bool volume = whole.size[thinnest] > 3;

  const Box both = CentralBox(whole, { LargestSide, LargestSide, across == 2 ? LargestBlockSide + 1 : LargestSide, 1 });
  const Pixels pixels = reader->Read(reader->CanStream() ? both : whole);
  const Square picture{ side, Extract<double>(pixels.GetBuffer().ReadOnly(), slice, feedback) };
  const auto   voxels = volume ? Extract<float>(pixels.GetBuffer().ReadOnly(), block, feedback) : std::vector<float>();

  Comparison comparison;
  comparison.original = picture.CentralHalf();
  const auto & judged = comparison.original.pixels;
  if (std::all_of(judged.begin(), judged.end(), [&](double value) { return value == judged.front(); }))
  {
    throw Error("Cannot compare on " + Quote(options.image) + ": its centre is constant; crop it around some detail.");
  }
  comparison.image = PathOf(options.image).filename().string();
  if (comparison.image.empty())
  {
    comparison.image = options.image;
  }
  comparison.description = header.Describe();
  comparison.threads = UseThreads(options.threads);
  comparison.rowsRunUp = header.format == "MINC" || (across == 2 && header.grid.direction[1][1] < -0.5) ||
                         header.grid.direction[2][across == 2 ? 1 : 2] > 0.5;
  comparison.qualityMethod =
    Concatenate("The central ", side, " x ", side, " pixels") +
    (whole.size[thinnest] > 1 ? Concatenate(" of slice ", slice.start[across], " (axis ", across, ")") : "") +
    (header.channels * whole.size[3] > 1 ? (whole.size[3] > 1 ? ", first frame," : ", first component,") : "") +
    " are rotated 15 times by 24 degrees, and their central half is compared with the original. Higher is better.";
  comparison.timeMethod =
    (volume ? "One rigid resampling of " + std::string(block.size == whole.size ? "all " : "the central ") +
                FormatSize(block.size, 3) + " voxels in float"
            : "One of those rotations, in double") +
    Concatenate(", prefilter included, on ", comparison.threads, comparison.threads == 1 ? " thread" : " threads") +
    " for every method.";
  comparison.overshootMethod = "The farthest that a value lies beyond the four samples around it after the first "
                               "rotation, as a share of the picture's range.";

  detail::Survey survey(both, header.channels);
  survey.Include(pixels.GetBuffer().ReadOnly().Crop(both));
  comparison.onceMethod =
    EstimateSinglePass(survey, methods.back())
      ? "The SNR of one resampling, from the image's spectrum and each method's response. The samples cannot tell "
        "detail from aliasing and noise: add the spread if they have none, and subtract it if they have much. A "
        "bounded kernel is not linear, so it has no such estimate."
      : "The image is too small, or has too few finite values, to estimate one resampling. The ranking is by the full "
        "turn.";

  const auto measure = [&](const Method & method) {
    feedback.progress(static_cast<double>(comparison.rows.size()) / static_cast<double>(methods.size() + 1));
    Comparison::Row row{ method, RunRotationTest(picture, method), std::nullopt, EstimateSinglePass(survey, method) };
    if (volume)
    {
      const auto buffer = InputBuffer::Dense(voxels.data(), ScalarType::Float32, { {}, block.size });
      row.volumeSeconds = TimeRigidResampling(buffer, method);
    }
    return row;
  };
  for (const auto & method : methods)
  {
    comparison.rows.push_back(measure(method));
  }
  const Comparison::Row first = comparison.rows.front();
  const Comparison::Row bounded = measure(MethodOf(first.method.kernel.value_or(Kernel()), true));

  std::stable_sort(comparison.rows.begin(), comparison.rows.end(), [](const auto & a, const auto & b) {
    return RankOf(a.GetSnr()) > RankOf(b.GetSnr());
  });
  comparison.verdict = Verdict(first, comparison.GetBaseline()) + Advice(comparison) + BoundedAdvice(first, bounded);
  const auto plain = std::find_if(comparison.rows.begin(), comparison.rows.end(), [&](const auto & row) {
    return !row.method.fromItk && row.method.name == first.method.name;
  });
  comparison.rows.insert(plain + 1, bounded);
  if (report)
  {
    report->CommitText(ToHtml(comparison, *report));
  }
  feedback.progress(1);
  return comparison;
}
} // namespace ginterp::cli
