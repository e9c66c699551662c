#include "cli/plugin/PluginCommand.h"

#include "base/Text.h"
#include "cli/plugin/Reach.h"
#include "cli/plugin/Shell.h"

#include "itksys/SystemTools.hxx"

#include <algorithm>
#include <filesystem>

namespace ginterp::cli
{
namespace
{
namespace fs = std::filesystem;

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

std::vector<std::string>
AutoloadFolders()
{
  const char * present = std::getenv("ITK_AUTOLOAD_PATH");
  return Split(present != nullptr ? present : "", ':');
}
} // namespace

std::string
PluginLine(const std::string & program)
{
  std::vector<std::string> folders{ PluginFolder(program).string() };
  for (const std::string & folder : AutoloadFolders())
  {
    if (!folder.empty() && folder != folders.front())
    {
      folders.push_back(folder);
    }
  }
  return "export ITK_AUTOLOAD_PATH=" + QuoteForShell(Join(folders, ":")) + '\n';
}

std::string
PluginCheck(const std::string & program, const std::string & other)
{
  const std::string folder = PluginFolder(program).string();
  const Reach       reach = ReachOf(other);
  if (!reach.isReached)
  {
    throw Error(reach.explanation);
  }
  const std::vector<std::string> folders = AutoloadFolders();
  const bool                     isOn = std::find(folders.begin(), folders.end(), folder) != folders.end();
  return reach.explanation + (isOn ? "\nIt is switched on.\n" : "\nSwitch it on with: eval \"$(ginterp plugin)\"\n");
}
} // namespace ginterp::cli
