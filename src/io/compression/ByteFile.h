#ifndef ginterp_io_compression_ByteFile_h
#define ginterp_io_compression_ByteFile_h

#include "io/compression/Deflater.h"
#include "io/compression/Inflater.h"

#include <cstring>
#include <fstream>
#include <optional>

namespace ginterp::io
{
/** A plain file with random access, or a gzip file that is best passed through once, in order. */
class ByteReader
{
public:
  ByteReader(const std::string & path, bool compressed)
  {
    m_Plain.rdbuf()->pubsetbuf(nullptr, 0); // each seek would throw a buffer away
    m_Plain.open(path, std::ios::binary);
    if (compressed)
    {
      m_Gzip.emplace(m_Plain);
    }
  }

  bool
  Read(std::int64_t offset, void * bytes, std::int64_t count)
  {
    if (m_Gzip && offset < m_Gzip->GetPosition())
    {
      m_Plain.clear();
      m_Gzip.emplace(m_Plain.seekg(0));
    }
    if (m_Gzip)
    {
      return m_Gzip->Skip(offset - m_Gzip->GetPosition()) && m_Gzip->Read(bytes, count);
    }
    // The rows of a piece are short. Reading many at once, with the gaps between them, is faster than one by one.
    constexpr std::int64_t shortGap = 8 << 10;
    constexpr std::int64_t windowBytes = 64 << 10;
    const auto             inWindow = [&] { return offset >= m_WindowStart && offset + count <= m_WindowEnd; };
    if (!inWindow() && count < shortGap && offset - m_LastEnd < shortGap)
    {
      m_Window.resize(windowBytes);
      m_WindowStart = offset;
      m_WindowEnd = offset + m_Plain.seekg(offset).read(m_Window.data(), windowBytes).gcount();
      m_Plain.clear();
    }
    m_LastEnd = offset + count;
    if (inWindow())
    {
      std::memcpy(bytes, &m_Window[offset - m_WindowStart], count);
      return true;
    }
    return m_Plain.seekg(offset).read(static_cast<char *>(bytes), count).good();
  }

  bool
  IsIntact()
  {
    return !m_Gzip || m_Gzip->IsIntact();
  }

private:
  std::ifstream           m_Plain;
  std::optional<Inflater> m_Gzip;

  std::vector<char> m_Window;
  std::int64_t      m_WindowStart{};
  std::int64_t      m_WindowEnd{};
  std::int64_t      m_LastEnd{};
};

/** A plain file with random access, or with a `level` a gzip file that is written in order. */
class ByteWriter
{
public:
  ByteWriter(const std::string & path, std::optional<int> level)
  {
    m_Plain.rdbuf()->pubsetbuf(nullptr, 0);
    m_Plain.open(path, std::ios::binary);
    if (level)
    {
      m_Gzip.emplace(m_Plain, *level);
    }
  }

  bool
  Write(std::int64_t offset, const void * bytes, std::int64_t count)
  {
    if (m_Gzip)
    {
      m_Gzip->Write(bytes, count);
      return m_Plain.good();
    }
    return m_Plain.seekp(offset).write(static_cast<const char *>(bytes), count).good();
  }

  bool
  Close()
  {
    if (m_Gzip)
    {
      m_Gzip->Finish();
    }
    m_Plain.close();
    return m_Plain.good();
  }

private:
  std::ofstream           m_Plain;
  std::optional<Deflater> m_Gzip;
};
} // namespace ginterp::io

#endif
