#include "engine/job/Checks.h"

#include "base/Text.h"
#include "engine/image/Mask.h"

#include <cmath>
#include <iomanip>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** The labels that a type holds exactly. The bounds are integers, since a double cannot tell 2^63 - 1 from 2^63. */
struct LabelRange
{
  template <typename TLabel>
  bool
  Contains(TLabel label) const
  {
    if constexpr (std::is_floating_point_v<TLabel>)
    {
      if (needsWhole && label != std::floor(label))
      {
        return false;
      }
      // The highest may round up as a double, but the next integer is a power of two.
      const double beyond = static_cast<double>(highest) + 1;
      const bool   isTooHigh = needsWhole ? label >= beyond : label > static_cast<double>(highest);
      return !(label < static_cast<double>(lowest) || isTooHigh);
    }
    else
    {
      if constexpr (std::is_signed_v<TLabel>)
      {
        if (label < 0)
        {
          return label >= lowest;
        }
      }
      return static_cast<std::uint64_t>(label) <= highest;
    }
  }

  std::int64_t  lowest;
  std::uint64_t highest;
  bool          needsWhole;
};

LabelRange
LabelRangeOf(ScalarType type, std::optional<double> largestLabel)
{
  LabelRange range = VisitScalarType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    if constexpr (Limits::is_integer)
    {
      return LabelRange{ Limits::lowest(), Limits::max(), true };
    }
    else
    {
      return LabelRange{ 0, std::uint64_t{ 1 } << Limits::digits, false };
    }
  });
  if (largestLabel)
  {
    range.highest = static_cast<std::uint64_t>(*largestLabel);
  }
  if (!IsInteger(type))
  {
    range.lowest = -static_cast<std::int64_t>(range.highest);
  }
  return range;
}
} // namespace

void
CheckNonSeparable(const Request & request, const Box & input, ResizeMethod method)
{
  if (!request.nonSeparable)
  {
    return;
  }
  if (request.input.grid.slices)
  {
    Refuse("A non-separable kernel needs evenly spaced samples; choose a separable one.");
  }
  if (input.size[2] > 1 || input.size[3] > 1)
  {
    Refuse("The kernel ",
           Quote(request.nonSeparable->GetName()),
           " is non-separable and 2-D, but the input is a volume; use a single slice, or a separable kernel.");
  }
  if (request.labels || method != ResizeMethod::Interpolation)
  {
    Refuse(
      "A non-separable kernel does neither labels nor anti-aliasing; turn that off, or choose a separable kernel.");
  }
}

void
CheckFill(const Request & request, const ImageInfo & output)
{
  const Spellings & spellings = request.conventions.spellings;
  if (request.fill.size() > 1 && static_cast<std::int64_t>(request.fill.size()) != output.channels)
  {
    Refuse(spellings.fill,
           " has ",
           request.fill.size(),
           " values for ",
           output.channels,
           " channels; give one for each, or one for all.");
  }
  for (const double value : request.fill)
  {
    if (IsInteger(output.type) && !std::isfinite(value) && !request.sciPy)
    {
      Refuse(
        spellings.fill, " ", value, " does not fit ", NameOf(output.type), "; ask for ", spellings.floatOutput, ".");
    }
  }
}

void
CheckModulation(const Request & request, const ImageInfo & output)
{
  if (!request.modulate)
  {
    return;
  }
  const char * option = request.conventions.spellings.modulate;
  if (request.labels || request.reorient || request.input.hasAlpha)
  {
    Refuse(
      option,
      " keeps the total of a quantity, which labels, directions and transparent colours do not have; leave it out.");
  }
  if (output.dimension != request.input.dimension)
  {
    Refuse(option, " needs an output with as many axes as the input; leave it out.");
  }
}

void
RequireLabelsFit(const Source & labels, ScalarType type, std::optional<double> largestLabel)
{
  if (labels.samples.type == type && !largestLabel)
  {
    return;
  }
  const LabelRange range = LabelRangeOf(type, largestLabel);
  ForEachScalar(labels.samples, [&](auto label, const Index & index) {
    if (!range.Contains(label) && Shows(labels.known, index))
    {
      constexpr int allDigits = 20;
      Refuse("The label ",
             std::setprecision(allDigits),
             +label,
             " does not fit ",
             largestLabel ? "the output's type" : NameOf(type),
             "; choose a wider one.");
    }
  });
}

void
RequirePixels(const InputBuffer & input, const Box & needed)
{
  if (!input.box.Contains(needed))
  {
    Refuse("The input's buffer lacks pixels that the output needs; update the input first.");
  }
}
} // namespace ginterp::detail
