#include "base/StagedFile.h"

#include "base/Path.h"
#include "base/Text.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <mutex>
#include <random>
#include <set>

#ifdef _WIN32
#  include <fcntl.h>
#  include <io.h>
#endif

namespace ginterp
{
namespace fs = std::filesystem;

struct StagedFile::Staging
{
  std::mutex            mutex;
  std::set<std::string> folders;
};

namespace
{
StagedFile::Staging &
TheStaging()
{
  return *StagedFile::GetStaging();
}

Error
CannotWrite(const std::string & path, const std::string & reason)
{
  return Error("Cannot write " + Quote(path) + ": " + reason + ".");
}

/** Returns whether it is gone. */
bool
RemoveFolder(const std::string & folder)
{
  // Another thread may add a file while the folder is being emptied.
  constexpr int attempts = 3;
  for (int attempt = 0; attempt < attempts; ++attempt)
  {
    std::error_code error;
    fs::remove_all(PathOf(folder), error);
    if (!fs::exists(PathOf(folder), error))
    {
      return true;
    }
  }
  return false;
}

/** Moves files into place. Unless ReplaceAndKeep succeeds, it undoes that, and puts back the files that they replaced.
 */
class Replacements
{
public:
  /** The replaced files wait in `folder`. */
  explicit Replacements(fs::path folder)
    : m_Folder(std::move(folder))
  {}
  Replacements(const Replacements &) = delete;
  Replacements &
  operator=(const Replacements &) = delete;
  ~Replacements()
  {
    for (auto move = m_Done.rbegin(); move != m_Done.rend(); ++move)
    {
      std::error_code ignored;
      fs::rename(move->second, move->first, ignored);
    }
  }

  void
  Replace(const fs::path & from, const fs::path & to)
  {
    std::error_code error;
    if (fs::exists(fs::symlink_status(to, error)))
    {
      Move(to, m_Folder / Concatenate(".earlier-", m_Done.size()), to);
    }
    Move(from, to, to);
  }

  /** The last step, which needs no way back, so that the name always leads to a file. */
  void
  ReplaceAndKeep(const fs::path & from, const fs::path & to)
  {
    Move(from, to, to);
    m_Done.clear();
  }

private:
  void
  Move(const fs::path & from, const fs::path & to, const fs::path & output)
  {
    std::error_code error;
    fs::rename(from, to, error);
    if (error)
    {
      throw CannotWrite(output.string(), error.message() + "; choose another name");
    }
    m_Done.emplace_back(from, to);
  }

  fs::path                                   m_Folder;
  std::vector<std::pair<fs::path, fs::path>> m_Done;
};

/** A private file stays private, but the protection of a link's target does not pass to the new file. */
void
InheritPermissions(const fs::path & file, const fs::path & earlier)
{
  std::error_code error;
  if (const auto status = fs::status(earlier, error); fs::exists(status))
  {
    fs::permissions(file, status.permissions() | fs::perms::owner_write, error);
  }
}

std::string
CureForFailedWrite(int error)
{
  if (error == EFBIG)
  {
    return "raise the limit on a file's size (ulimit -f), or choose a disk that takes larger files";
  }
#ifdef EDQUOT
  if (error == EDQUOT)
  {
    return "free some of your quota, or choose another disk";
  }
#endif
  return "check that the disk has space for it";
}
} // namespace

StagedFile::Staging *&
StagedFile::GetStaging()
{
  // It is never destroyed, because a host's threads may still be at work when the program exits.
  static auto * staging = new Staging;
  return staging;
}

StagedFile::StagedFile(std::string destination, std::vector<std::string> inputs)
  : m_Destination(std::move(destination))
  , m_Inputs(std::move(inputs))
{
  RequireReplaceable(m_Destination);
  const fs::path path = PathOf(m_Destination);
  if (!path.has_filename())
  {
    throw CannotWrite(m_Destination, "it names no file");
  }
  const std::string name = path.filename().string();
  const std::string extension = ExtensionOf(name);

  const std::lock_guard lock(TheStaging().mutex);
  std::error_code       error;
  do
  {
    m_Folder = fs::absolute(path.parent_path() / Concatenate(".ginterp-", std::hex, std::random_device()())).string();
  } while (!fs::create_directory(PathOf(m_Folder), error) && !error);
  if (error)
  {
    throw CannotWrite(m_Destination,
                      error == std::errc::no_such_file_or_directory
                        ? "its folder does not exist; create it first"
                        : "its folder takes no new file (" + error.message() + "); choose another");
  }
  fs::permissions(PathOf(m_Folder), fs::perms::group_all | fs::perms::others_all, fs::perm_options::remove, error);
  TheStaging().folders.insert(m_Folder);
  m_Path = (PathOf(m_Folder) / PathOf(name.substr(0, name.size() - extension.size()) + extension)).string();
}

StagedFile::~StagedFile()
{
  const std::lock_guard lock(TheStaging().mutex);
  if (RemoveFolder(m_Folder)) // else AbandonAll tries again
  {
    TheStaging().folders.erase(m_Folder);
  }
}

void
StagedFile::RequireReplaceable(const std::string & path) const
{
  std::error_code error;
  const auto      status = fs::status(PathOf(path), error);
  if (!fs::exists(status))
  {
    return;
  }
  // /dev/stdout is a link that may lead to an ordinary file, but the system needs it to stay.
  const bool isDevice = fs::equivalent(fs::absolute(PathOf(path), error).parent_path(), "/dev", error);
  if (!fs::is_regular_file(status) || isDevice)
  {
    throw CannotWrite(path, fs::is_directory(status) ? "it is a folder; name a file" : "it is not an ordinary file");
  }
  for (const auto & input : m_Inputs)
  {
    if (fs::equivalent(PathOf(path), PathOf(input), error))
    {
      throw CannotWrite(path, "it is the same file as the input " + Quote(input) + "; choose another output name");
    }
  }
  // A link's target is not touched, so it may be read-only, as those of git-annex are.
  const bool isReadOnly = (status.permissions() & fs::perms::owner_write) == fs::perms::none;
  if (isReadOnly && !fs::is_symlink(PathOf(path), error))
  {
    throw CannotWrite(path, "it is read-only; remove it or choose another name");
  }
}

void
StagedFile::RequireSpace(double bytes) const
{
  std::error_code error;
  const auto      space = fs::space(PathOf(m_Folder), error);
  // Some network file systems report no capacity at all.
  if (!error && space.capacity > 0 && bytes > static_cast<double>(space.available))
  {
    throw CannotWrite(m_Destination,
                      "it takes " + FormatBytes(bytes) + ", but the disk has only " +
                        FormatBytes(static_cast<double>(space.available)) +
                        " of space left; free some or choose a smaller grid");
  }
}

Error
StagedFile::WriteError() const
{
  const int         error = errno;
  const std::string cause = error != 0 ? std::strerror(error) : "the write failed";
  return CannotWrite(m_Destination, cause + "; " + CureForFailedWrite(error));
}

void
StagedFile::Commit()
{
  // The file that the user named goes last, so that it never refers to data that is not there yet.
  std::vector<std::pair<fs::path, fs::path>> moves;
  for (const auto & entry : fs::directory_iterator(PathOf(m_Folder)))
  {
    if (entry.path() != PathOf(m_Path))
    {
      moves.emplace_back(entry.path(), PathOf(m_Destination).replace_filename(entry.path().filename()));
      RequireReplaceable(moves.back().second.string());
    }
  }

  const std::lock_guard lock(TheStaging().mutex);
  Replacements          replacements(PathOf(m_Folder));
  for (const auto & [from, to] : moves)
  {
    InheritPermissions(from, to);
    replacements.Replace(from, to);
  }
  InheritPermissions(PathOf(m_Path), PathOf(m_Destination));
  replacements.ReplaceAndKeep(PathOf(m_Path), PathOf(m_Destination));
}

void
StagedFile::CommitText(const std::string & text)
{
  errno = 0;
  std::ofstream stream(m_Path, std::ios::binary);
  stream << text;
  stream.close();
  if (!stream)
  {
    throw WriteError();
  }
  Commit();
}

void
StagedFile::AbandonAll()
{
  TheStaging().mutex.lock();
#ifdef _WIN32
  // Windows cannot remove an open file. So each is swapped for the null device, which its writer does not notice.
  const int sink = _open("NUL", _O_RDWR);
  for (int descriptor = 3; descriptor < 64; ++descriptor)
  {
    _dup2(sink, descriptor);
  }
#endif
  for (const auto & folder : TheStaging().folders)
  {
    RemoveFolder(folder);
  }
}
} // namespace ginterp
