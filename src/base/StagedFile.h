#ifndef ginterp_base_StagedFile_h
#define ginterp_base_StagedFile_h

#include "ginterp/Error.h"

#include <string>
#include <vector>

namespace ginterp
{
/** An output that appears whole or not at all. It is written in a hidden folder beside its destination, and
 * renamed from there, so an earlier file of that name survives any failure.
 *
 * A destination that is a symbolic link is replaced, and its target is left alone. Writing through the link could
 * change a file that other links share, or part a header from its data file. */
class StagedFile
{
public:
  /** Throws an Error if `destination` cannot be written, or is one of the `inputs`, under whatever name. */
  GINTERP_EXPORT explicit StagedFile(std::string destination, std::vector<std::string> inputs = {});
  StagedFile(const StagedFile &) = delete;
  StagedFile &
  operator=(const StagedFile &) = delete;
  GINTERP_EXPORT ~StagedFile();

  /** Where to write, as an absolute path: the destination's name, with the extension in lower case. Files that are
   * written beside it, such as a header's data file, move with it. */
  const std::string &
  GetPath() const
  {
    return m_Path;
  }

  const std::string &
  GetDestination() const
  {
    return m_Destination;
  }

  /** Throws an Error unless the disk has this much room. */
  GINTERP_EXPORT void
  RequireSpace(double bytes) const;

  /** The Error for a write that failed, with the cause that errno gives. */
  GINTERP_EXPORT Error
  WriteError() const;

  GINTERP_EXPORT void
  Commit();

  /** Writes `text` as the whole file, and commits. */
  GINTERP_EXPORT void
  CommitText(const std::string & text);

  /** Removes what is staged, and blocks any further staging. For a process that is about to end. */
  GINTERP_EXPORT static void
  AbandonAll();

  /** The folders that hold unfinished files. A module with its own copy of this class must be given the program's. */
  struct Staging;
  GINTERP_EXPORT static Staging *&
  GetStaging();

private:
  void
  RequireReplaceable(const std::string & path) const;

  std::string              m_Destination;
  std::vector<std::string> m_Inputs;
  std::string              m_Folder;
  std::string              m_Path;
};
} // namespace ginterp

#endif
