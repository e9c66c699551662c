#include "cli/plugin/Shell.h"

#include "base/Text.h"

#include <algorithm>
#include <cstdio>

namespace ginterp::cli
{
std::string
QuoteForShell(const std::string & text)
{
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || Contains("/._-:+", std::string(1, c)); };
  if (std::all_of(text.begin(), text.end(), plain))
  {
    return text;
  }
  std::string quoted = "'";
  for (const char letter : text)
  {
    quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return quoted + "'";
}

std::string
OutputOfShell([[maybe_unused]] const std::string & line)
{
  std::string output;
#ifndef _WIN32
  // NOLINTNEXTLINE(cert-env33-c): callers quote their words
  if (std::FILE * pipe = popen(line.c_str(), "r"))
  {
    for (int letter = std::fgetc(pipe); letter != EOF; letter = std::fgetc(pipe))
    {
      output += static_cast<char>(letter);
    }
    pclose(pipe);
  }
#endif
  return output;
}
} // namespace ginterp::cli
