#include "Overrides.h"
#include "ginterp/detail/Executor.h"

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <set>

#ifdef __GNUC__
#  include <cxxabi.h>
#endif

namespace itk::detail::plugin
{
namespace
{
/** Empty for a variable that is not set, or is 0. */
std::string
SettingOf(const char * variable)
{
  const char * value = std::getenv(variable);
  return value == nullptr || value == std::string("0") ? "" : value;
}

void
PrintLine(const std::string & text)
{
  static_cast<void>(std::fprintf(stderr, "ginterp plug-in: %s\n", text.c_str()));
}

} // namespace

std::string
ReadableName(const char * typeName)
{
  std::string name = typeName;
#ifdef __GNUC__
  const std::unique_ptr<char, void (*)(void *)> plain(abi::__cxa_demangle(typeName, nullptr, nullptr, nullptr),
                                                      std::free);
  name = plain ? plain.get() : name;
#endif
  if (const auto traits = name.find("DefaultImageToImageMetricTraitsv4"); traits != std::string::npos)
  {
    name.replace(name.rfind(',', traits), std::string::npos, ">");
  }
  return name;
}

bool
Logs()
{
  static const bool logs = !SettingOf("GINTERP_PLUGIN_LOG").empty();
  return logs;
}

void
Log(const char * typeName, const std::string & text)
{
  if (Logs())
  {
    static std::mutex            mutex;
    static std::set<std::string> printed;
    const std::lock_guard        lock(mutex);
    if (printed.insert(typeName + text).second)
    {
      PrintLine(ReadableName(typeName) + ": " + text);
    }
  }
}

bool
Decide(const std::type_info & stock, const std::string & obstacle)
{
  Log(stock.name(), obstacle.empty() ? "replaced" : "left to ITK: " + obstacle);
  return obstacle.empty();
}

bool
Replaces(const std::type_info & stock, const char * obstacle, const std::function<void()> & run)
{
  try
  {
    if (*obstacle == '\0')
    {
      const ginterp::detail::NoTraps noTraps;
      run();
    }
    return Decide(stock, obstacle);
  }
  catch (const ginterp::Error & error)
  {
    return Decide(stock, error.what());
  }
}

const std::optional<ginterp::Kernel> &
UpgradeKernel()
{
  static const auto kernel = []() -> std::optional<ginterp::Kernel> {
    const std::string name = SettingOf("GINTERP_PLUGIN_KERNEL");
    try
    {
      return name.empty() ? std::nullopt : std::optional(ginterp::Kernel::FromName(name));
    }
    catch (const ginterp::Error & error)
    {
      PrintLine("GINTERP_PLUGIN_KERNEL is ignored. " + std::string(error.what()));
      return std::nullopt;
    }
  }();
  return kernel;
}

bool
BoundsResampling()
{
  static const bool bounds = !SettingOf("GINTERP_PLUGIN_BOUNDED").empty();
  return bounds;
}

void
WarnOfUnboundedSpline()
{
  static std::once_flag once;
  std::call_once(once, [] {
    PrintLine(
      "GINTERP_PLUGIN_BOUNDED is ignored where a B-spline resampling is left to ITK; GINTERP_PLUGIN_LOG=1 says why.");
  });
}
} // namespace itk::detail::plugin
