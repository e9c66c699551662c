#include "cli/plugin/Reach.h"

#include "base/Text.h"
#include "cli/plugin/Shell.h"

#include "itkVersion.h"
#include "itksys/SystemTools.hxx"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace ginterp::cli
{
namespace
{
/** The first of a binary file's null-terminated texts that passes a test. */
template <typename TTest>
std::optional<std::string>
FindText(const std::string & path, const TTest & test)
{
  std::ifstream file(path, std::ios::binary);
  for (std::string text; std::getline(file, text, '\0');)
  {
    if (test(text))
    {
      return text;
    }
  }
  return std::nullopt;
}

/** The version of the ITK whose core is in this file, from the text of ITK_SOURCE_VERSION. */
std::optional<std::string>
ItkVersionInFile(const std::string & path)
{
  const std::string start = "itk version ";
  const auto        found = FindText(path, [&](const std::string & text) {
    const auto place = text.find(start);
    return place != std::string::npos && std::isdigit(static_cast<unsigned char>(text[place + start.size()])) != 0;
  });
  return found ? std::optional(Printable(found->substr(found->find(start) + start.size()))) : std::nullopt;
}

/** A compiler may store the name of ITK_AUTOLOAD_PATH in pieces, of eight letters or more. */
bool
LoadsPlugins(const std::string & itkCommon)
{
  return FindText(itkCommon, [](const std::string & text) { return Contains(text, "ITK_AUTO"); }).has_value();
}

/** The paths of the shared libraries that a program loads as it starts. */
std::vector<std::string>
LibrariesOf(const std::string & path)
{
  std::vector<std::string> libraries;
  for (const std::string & line : Split(OutputOfShell("ldd " + QuoteForShell(path) + " 2>/dev/null"), '\n'))
  {
    // A line is "NAME => PATH (ADDRESS)", or "NAME => not found".
    const std::string arrow = " => ";
    if (const auto place = line.find(arrow); place != std::string::npos)
    {
      const std::string rest = line.substr(place + arrow.size());
      libraries.push_back(rest == "not found" ? Trim(line.substr(0, place)) : rest.substr(0, rest.rfind(" (")));
    }
  }
  return libraries;
}

/** Empty if it is reached. */
std::string
ObstacleOf(const std::string & path)
{
  std::string magic(2, '\0');
  if (!std::ifstream(path, std::ios::binary).read(magic.data(), 2))
  {
    Refuse("Cannot read ", Quote(path), ".");
  }
  if (magic == "#!")
  {
    return "it is a script, which has no ITK of its own. Check the programs that it calls.";
  }

  std::vector<std::string> libraries = LibrariesOf(path);
  const auto               common = std::find_if(libraries.begin(), libraries.end(), [](const std::string & library) {
    return Contains(std::filesystem::path(library).filename().string(), "ITKCommon");
  });
  if (common == libraries.end())
  {
    libraries.insert(libraries.begin(), path);
    for (const std::string & file : libraries)
    {
      if (const auto version = ItkVersionInFile(file))
      {
        return "it has ITK " + *version + " built in, and the plug-in needs a shared ITK. Install it from conda-forge.";
      }
    }
    return "it loads no ITK as it starts.";
  }

  const auto version = ItkVersionInFile(*common);
  if (!version)
  {
    return "its ITK, " + Quote(*common) + ", cannot be found or read.";
  }
  if (!LoadsPlugins(*common))
  {
    return "its ITK was built without ITK_DYNAMIC_LOADING.";
  }
  if (*version != ITK_VERSION)
  {
    return "it has ITK " + *version +
           ", and the plug-in was built for " ITK_VERSION ". Build or install it for that ITK.";
  }
  return "";
}
} // namespace

Reach
ReachOf(const std::string & program)
{
#ifndef __linux__
  Refuse("--check works only on Linux. Run the program with GINTERP_PLUGIN_LOG=1 to see whether it is reached.");
#endif
  const bool        isPath = Contains(program, "/");
  const std::string found = isPath ? program : itksys::SystemTools::FindProgram(program);
  if (found.empty() || !std::filesystem::is_regular_file(found))
  {
    Refuse("There is no program ", Quote(program), isPath ? "." : " on the PATH.");
  }
  const std::string path = std::filesystem::absolute(found).string();
  const std::string obstacle = ObstacleOf(path);
  if (!obstacle.empty())
  {
    return { false, "The plug-in does not reach " + Printable(path) + ": " + obstacle };
  }
  return { true, "The plug-in reaches " + Printable(path) + ", which loads the shared ITK " ITK_VERSION "." };
}
} // namespace ginterp::cli
