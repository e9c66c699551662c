#ifndef ginterp_base_Path_h
#define ginterp_base_Path_h

#include <filesystem>
#include <string>

namespace ginterp
{
/** The path that `text` names. Use it for every text that goes to std::filesystem. */
inline std::filesystem::path
PathOf(const std::string & text)
{
#if defined(_WIN32) && defined(__GLIBCXX__)
  // On Windows, libstdc++ gives paths out as UTF-8, but reads a string as one character for each byte.
  try
  {
    return std::filesystem::u8path(text);
  }
  catch (const std::filesystem::filesystem_error &)
  {} // It is not UTF-8.
#endif
  return text;
}
} // namespace ginterp

#endif
