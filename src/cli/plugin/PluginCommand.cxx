#include "cli/plugin/PluginCommand.h"

#include "base/Text.h"

#include "itksys/SystemTools.hxx"

#include <algorithm>
#include <filesystem>

namespace ginterp::cli
{
namespace
{
namespace fs = std::filesystem;

std::string
QuoteForShell(const std::string & text)
{
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || Contains("/._-:+", std::string(1, c)); };
  return std::all_of(text.begin(), text.end(), plain) ? text : "'" + Join(Split(text, '\''), "'\\''") + "'";
}

fs::path
PluginFolder(const std::string & program)
{
  std::error_code error;
  fs::path        self = fs::read_symlink("/proc/self/exe", error);
  if (error)
  {
    self = fs::weakly_canonical(itksys::SystemTools::FindProgram(program));
  }
  fs::path folder = (self.parent_path() / GINTERP_PLUGIN_FROM_BIN).lexically_normal();
  if (!fs::is_directory(folder) ||
      std::none_of(fs::directory_iterator(folder), {}, [](const auto & entry) { return entry.is_regular_file(); }))
  {
    Refuse("There is no plug-in in ",
           Quote(folder.string()),
           ". Build all targets, with GINTERP_BUILD_PLUGIN on and against a shared ITK.");
  }
  if (Contains(folder.string(), ":"))
  {
    Refuse("ITK would split ", Quote(folder.string()), " at its colon; install the plug-in elsewhere.");
  }
  return folder;
}
} // namespace

std::string
PluginLine(const std::string & program)
{
  std::vector<std::string> folders{ PluginFolder(program).string() };
  const char *             present = std::getenv("ITK_AUTOLOAD_PATH");
  for (const std::string & folder : Split(present != nullptr ? present : "", ':'))
  {
    if (!folder.empty() && folder != folders.front())
    {
      folders.push_back(folder);
    }
  }
  return "export ITK_AUTOLOAD_PATH=" + QuoteForShell(Join(folders, ":")) + '\n';
}
} // namespace ginterp::cli
