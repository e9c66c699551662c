#include "io/compression/Deflater.h"

#include "base/Memory.h"
#include "ginterp/Error.h"

#include "itkGeneralizedExecutor.h"
#include "itk_zlib.h"

#ifdef GINTERP_HAS_ISAL
#  include <isa-l.h>
#endif

namespace ginterp::io
{
namespace
{
constexpr std::int64_t BlockBytes = 128 << 10;
constexpr std::int64_t BlocksAtOnce = 16;

/** Raw deflate blocks, none of which is final. Returns their length, or 0 if they do not fit. */
std::size_t
DeflateBlock(std::uint8_t * bytes, std::uint32_t count, int level, std::vector<std::uint8_t> & packed)
{
#ifdef GINTERP_HAS_ISAL
  if (level == FastestCompression)
  {
    std::vector<std::uint8_t> tables(ISAL_DEF_LVL1_DEFAULT);
    const auto                stream = std::make_unique<isal_zstream>();
    isal_deflate_stateless_init(stream.get());
    stream->level = 1;
    stream->level_buf = tables.data();
    stream->level_buf_size = tables.size();
    stream->flush = FULL_FLUSH;
    stream->next_in = bytes;
    stream->avail_in = count;
    stream->next_out = packed.data();
    stream->avail_out = packed.size();
    return isal_deflate_stateless(stream.get()) == COMP_OK ? stream->total_out : 0;
  }
#endif
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
  {
    throw std::bad_alloc();
  }
  stream.next_in = bytes;
  stream.avail_in = count;
  stream.next_out = packed.data();
  stream.avail_out = packed.size();
  const bool fits = deflate(&stream, Z_FULL_FLUSH) == Z_OK && stream.avail_out > 0;
  deflateEnd(&stream);
  return fits ? stream.total_out : 0;
}

std::uint32_t
AddToCrc(std::uint32_t crc, const std::vector<std::uint8_t> & bytes)
{
#ifdef GINTERP_HAS_ISAL
  return crc32_gzip_refl(crc, bytes.data(), bytes.size());
#else
  return crc32(crc, bytes.data(), bytes.size());
#endif
}
} // namespace

Deflater::Deflater(std::ostream & stream, int level, Wrapper wrapper)
  : m_Stream(stream)
  , m_Executor(itk::detail::MakeExecutor())
  , m_Level(level)
  , m_Wrapper(wrapper)
  , m_Checksum(wrapper == Wrapper::Gzip ? 0 : 1)
  , m_Blocks(BlocksAtOnce)
{
  // The headers of RFC 1952, without a name, a time or a system, and of RFC 1950.
  wrapper == Wrapper::Gzip ? stream.write("\x1f\x8b\x08\0\0\0\0\0\0\xff", 10) : stream.write("\x78\x01", 2);
  m_Pending.reserve(BlocksAtOnce * BlockBytes);
}

void
Deflater::Write(const void * bytes, std::int64_t count)
{
  for (const auto * next = static_cast<const std::uint8_t *>(bytes); count > 0;)
  {
    const std::int64_t room = BlocksAtOnce * BlockBytes - static_cast<std::int64_t>(m_Pending.size());
    const std::int64_t taken = std::min(count, room);
    m_Pending.insert(m_Pending.end(), next, next + taken);
    next += taken;
    count -= taken;
    if (taken == room)
    {
      Flush();
    }
  }
}

void
Deflater::Flush()
{
  const auto size = static_cast<std::int64_t>(m_Pending.size());
  if (size == 0)
  {
    return;
  }
  const std::int64_t                    count = detail::DivideUp(size, BlockBytes);
  std::array<std::size_t, BlocksAtOnce> lengths{};
  m_Executor.Run(count, [&](std::int64_t n) {
    m_Blocks[n].resize(BlockBytes + BlockBytes / 8);
    lengths[n] =
      DeflateBlock(&m_Pending[n * BlockBytes], std::min(BlockBytes, size - n * BlockBytes), m_Level, m_Blocks[n]);
    if (lengths[n] == 0)
    {
      throw Error("The compression failed; try another --compression.");
    }
  });
  m_Checksum =
    m_Wrapper == Wrapper::Gzip ? AddToCrc(m_Checksum, m_Pending) : adler32(m_Checksum, m_Pending.data(), size);
  m_Length += size;
  m_Pending.clear();
  for (std::int64_t n = 0; n < count; ++n)
  {
    m_Stream.write(reinterpret_cast<const char *>(m_Blocks[n].data()), static_cast<std::streamsize>(lengths[n]));
  }
}

void
Deflater::Finish()
{
  Flush();
  m_Stream.write("\x03\0", 2); // a final block that is empty
  const auto put = [this](std::uint32_t word, std::initializer_list<int> shifts) {
    for (const int shift : shifts)
    {
      m_Stream.put(static_cast<char>(word >> shift));
    }
  };
  if (m_Wrapper == Wrapper::Gzip)
  {
    put(m_Checksum, { 0, 8, 16, 24 });
    put(m_Length, { 0, 8, 16, 24 });
  }
  else
  {
    put(m_Checksum, { 24, 16, 8, 0 });
  }
}
} // namespace ginterp::io
