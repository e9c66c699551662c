#include "cli/Console.h"

#include "base/Text.h"

#include <cstdio>

#ifdef _WIN32
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace ginterp::cli
{
namespace
{
constexpr int BarWidth = 40;
}

Console::Console(std::string activity, bool quiet)
  : m_Activity(std::move(activity))
  , m_ShowsBar(!quiet && isatty(fileno(stderr)) != 0)
{}

Feedback
Console::GetFeedback()
{
  return { [this](double fraction) { DrawBar(fraction); },
           [this](const std::string & message) {
             if (m_Warnings.insert(message).second)
             {
               EraseBar();
               std::fprintf(stderr, "ginterp: warning: %s\n", Printable(message).c_str());
             }
           } };
}

void
Console::PrintLines(const std::string & lines)
{
  EraseBar();
  std::cerr << lines;
}

void
Console::PrintError(const std::string & message)
{
  std::fprintf(stderr, "ginterp: error: %s\n", Printable(message).c_str());
}

void
Console::DrawBar(double fraction)
{
  const auto percent = static_cast<int>(100 * fraction);
  if (m_ShowsBar && percent != m_Percent)
  {
    m_Percent = percent;
    const std::string bar(percent * BarWidth / 100, '#');
    std::fprintf(stderr, "\r%s [%-*s] %3d%%", m_Activity.c_str(), BarWidth, bar.c_str(), percent);
  }
}

void
Console::EraseBar()
{
  if (m_Percent >= 0)
  {
    m_Percent = -1;
    std::fprintf(stderr, "\r%*s\r", static_cast<int>(m_Activity.size() + sizeof(" [] 100%")) + BarWidth, "");
  }
}
} // namespace ginterp::cli
