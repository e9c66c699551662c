#ifndef ginterp_io_compression_Deflater_h
#define ginterp_io_compression_Deflater_h

#include "ginterp/detail/Executor.h"

#include <cstdint>
#include <ostream>
#include <vector>

namespace ginterp::io
{
constexpr int FastestCompression = 1;
constexpr int StrongestCompression = 9;

/** How many bytes a Deflater makes of a block of up to 128 KiB. */
std::size_t
DeflatedSize(const std::vector<std::uint8_t> & bytes, int level);

/** Writes one ordinary gzip or zlib stream, on ITK's default number of threads.
 *
 * The data is cut into short blocks, which are compressed apart and end on whole bytes, so the threads
 * change no byte. Level 1 uses ISA-L if the build has it; any other level is zlib's. */
class Deflater
{
public:
  enum class Wrapper : std::uint8_t
  {
    Gzip,
    Zlib
  };

  /** A failed write shows in the state of `stream`, and in errno. */
  Deflater(std::ostream & stream, int level, Wrapper wrapper = Wrapper::Gzip);

  void
  Write(const void * bytes, std::int64_t count);

  void
  Finish();

private:
  using Blocks = std::vector<std::vector<std::uint8_t>>;

  /** Compresses these bytes, and meanwhile writes the blocks that were compressed before. */
  void
  Compress(const std::uint8_t * bytes, std::int64_t count);

  void
  CompressPending();

  std::ostream &            m_Stream;
  detail::Executor          m_Executor;
  int                       m_Level;
  Wrapper                   m_Wrapper;
  int                       m_Failure{}; // the errno of the first write that failed
  std::uint32_t             m_Checksum;
  std::uint32_t             m_Length{}; // modulo 2^32, as gzip stores it
  std::vector<std::uint8_t> m_Pending;  // short writes, gathered
  Blocks                    m_Unwritten;
  Blocks                    m_Spare;
};
} // namespace ginterp::io

#endif
