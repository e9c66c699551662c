// The libFuzzer target, which scripts/fuzz runs. KernelFileTest.cxx feeds it a seeded sequence in every build.

#include "fuzz/KernelParsers.h"

#include "kernels/KernelData.h"
#include "kernels/file/KernelFormat.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace ginterp::test
{
namespace
{
void
Require(bool holds, const char * property)
{
  if (!holds)
  {
    throw std::logic_error(std::string("Broken: ") + property);
  }
}

/** The result, or nothing after a proper refusal. */
template <typename TAction>
auto
Attempt(const TAction & action) -> std::optional<decltype(action())>
{
  try
  {
    return action();
  }
  catch (const Error & error)
  {
    const std::string message = error.what();
    Require(!message.empty() && message.size() < 500, "a refusal is short");
    Require(std::none_of(message.begin(), message.end(), [](unsigned char letter) { return letter < ' '; }),
            "a refusal is one line, without control characters");
    return std::nullopt;
  }
}

void
CheckSeparable(const Kernel & kernel)
{
  if (const auto & members = detail::KernelAccess::Data(kernel).members; !members.empty())
  {
    std::for_each(members.begin(), members.end(), CheckSeparable);
    return;
  }
  Require(std::isfinite(kernel.Evaluate(0.25)), "a kernel's values are finite");
  const auto poles = Attempt([&] { return kernel.GetPoles(); });
  for (const auto & pole : poles.value_or(std::vector<std::complex<double>>()))
  {
    Require(std::isfinite(std::abs(pole)) && std::abs(pole) != 1, "a prefilter is stable");
  }
}

bool
CheckKernel(const std::optional<detail::AnyKernel> & kernel)
{
  if (!kernel)
  {
    return false;
  }
  const auto * separable = std::get_if<Kernel>(&*kernel);
  const bool   isAutomatic = separable != nullptr && detail::KindOf(*separable) == detail::KernelKind::Automatic;
  Require(isAutomatic || detail::ParseKernel(detail::FormatKernel(*kernel)) == *kernel,
          "a kernel survives writing and reading");
  if (separable != nullptr)
  {
    CheckSeparable(*separable);
  }
  return true;
}
} // namespace

bool
CheckKernelParsers(const std::string & bytes)
{
  // Suggesting a name for each mutated file would take most of the time.
  const bool isName = bytes.find('{') == std::string::npos &&
                      CheckKernel(Attempt([&] { return detail::AnyKernel(Kernel::FromName(bytes)); }));
  const bool isFile = CheckKernel(Attempt([&] { return detail::ParseKernel(bytes); }));
  return isName || isFile;
}
} // namespace ginterp::test

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  ginterp::test::CheckKernelParsers(std::string(data, data + size));
  return 0;
}
