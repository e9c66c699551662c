#ifndef ginterp_io_itk_DetachedHeader_h
#define ginterp_io_itk_DetachedHeader_h

#include "base/StagedFile.h"

#include <optional>

namespace ginterp::io
{
/** A .nhdr or .mhd file in the form that ITK can read. If its encoding or its line ends are unusual, that is a copy
 * in the temporary folder. Any other file is left as it is. */
class DetachedHeader
{
public:
  explicit DetachedHeader(const std::string & path);

  const std::string &
  GetPath() const
  {
    return m_Copy ? m_Copy->GetPath() : m_Path;
  }

private:
  std::string               m_Path;
  std::optional<StagedFile> m_Copy;
};
} // namespace ginterp::io

#endif
