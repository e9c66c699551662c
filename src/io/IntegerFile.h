#ifndef ginterp_io_IntegerFile_h
#define ginterp_io_IntegerFile_h

#include "io/Damage.h"

#include <fstream>

namespace ginterp::io
{
/** A file of unsigned integers. Reaching past its end is an Error. */
class IntegerFile
{
public:
  explicit IntegerFile(const std::string & path)
    : m_Path(path)
    , m_Length(RequireReadable(path))
    , m_Stream(path, std::ios::binary)
    , m_BigEndian(m_Stream.get() == 'M') // TIFF's mark; a BMP starts with 'B'
  {}

  void
  Require(std::uint64_t offset, std::uint64_t count, std::uint64_t bytes = 1) const
  {
    const double end = static_cast<double>(offset) + static_cast<double>(count) * static_cast<double>(bytes);
    if (end > m_Length)
    {
      throw DamagedFile(m_Path,
                        "it claims " + FormatBytes(end) + ", of which " + FormatBytes(end - m_Length) + " are missing");
    }
  }

  std::vector<std::uint64_t>
  List(std::uint64_t offset, std::uint64_t count, std::uint64_t bytes)
  {
    Require(offset, count, std::max<std::uint64_t>(bytes, 1));
    m_Stream.seekg(static_cast<std::streamoff>(offset));
    std::vector<std::uint64_t> values(count);
    for (auto & value : values)
    {
      for (std::uint64_t i = 0; i < bytes; ++i)
      {
        value |= static_cast<std::uint64_t>(m_Stream.get()) << 8 * (m_BigEndian ? bytes - 1 - i : i);
      }
    }
    return values;
  }

  std::uint64_t
  At(std::uint64_t offset, std::uint64_t bytes)
  {
    return List(offset, 1, bytes).front();
  }

private:
  std::string   m_Path;
  double        m_Length;
  std::ifstream m_Stream;
  bool          m_BigEndian;
};
} // namespace ginterp::io

#endif
