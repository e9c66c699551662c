#include "io/compression/Deflater.h"

#include "base/Memory.h"
#include "ginterp/Error.h"

#include "ginterp/detail/itk/Executor.h"
#include "itk_zlib.h"

#include <algorithm>
#include <array>
#include <cerrno>

#ifdef GINTERP_HAS_ISAL
#  include <isa-l.h>
#endif

namespace ginterp::io
{
namespace
{
constexpr std::int64_t BlockBytes = 128 << 10;
constexpr std::int64_t BatchBytes = 16 * BlockBytes;

#ifdef GINTERP_HAS_ISAL
/**
 * Without a history, ISA-L hashes the address of its own state, so its output would vary from run to run.
 * The first byte therefore goes into a stored block (RFC 1951, 3.2.4), and is the history of the rest.
 */
std::size_t
DeflateWithIsal(const std::uint8_t * bytes, std::uint32_t count, std::vector<std::uint8_t> & packed)
{
  const std::array<std::uint8_t, 6> stored{ 0, 1, 0, 0xfe, 0xff, bytes[0] };
  const auto                        tables = detail::AllocateAligned<std::uint8_t>(ISAL_DEF_LVL1_DEFAULT);
  const auto                        stream = std::make_unique<isal_zstream>();
  isal_deflate_init(stream.get());
  stream->level = 1;
  stream->level_buf = tables.get();
  stream->level_buf_size = ISAL_DEF_LVL1_DEFAULT;
  stream->flush = SYNC_FLUSH;
  stream->next_in = const_cast<std::uint8_t *>(bytes + 1);
  stream->avail_in = count - 1;
  stream->next_out = std::copy(stored.begin(), stored.end(), packed.data());
  stream->avail_out = packed.size() - stored.size();
  const bool fits = isal_deflate_set_dict(stream.get(), const_cast<std::uint8_t *>(bytes), 1) == COMP_OK &&
                    isal_deflate(stream.get()) == COMP_OK && stream->avail_in == 0 && stream->avail_out > 0;
  return fits ? packed.size() - stream->avail_out : 0;
}
#endif

/** Raw deflate blocks, none of which is final. Returns their length, or 0 if they do not fit. */
std::size_t
DeflateBlock(const std::uint8_t * bytes, std::uint32_t count, int level, std::vector<std::uint8_t> & packed)
{
#ifdef GINTERP_HAS_ISAL
  if (level == FastestCompression)
  {
    return DeflateWithIsal(bytes, count, packed);
  }
#endif
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
  {
    throw std::bad_alloc();
  }
  stream.next_in = const_cast<std::uint8_t *>(bytes);
  stream.avail_in = count;
  stream.next_out = packed.data();
  stream.avail_out = packed.size();
  const bool fits = deflate(&stream, Z_FULL_FLUSH) == Z_OK && stream.avail_out > 0;
  deflateEnd(&stream);
  return fits ? stream.total_out : 0;
}

std::uint32_t
AddToCrc(std::uint32_t crc, const std::uint8_t * bytes, std::uint32_t count)
{
#ifdef GINTERP_HAS_ISAL
  return crc32_gzip_refl(crc, bytes, count);
#else
  return crc32(crc, bytes, count);
#endif
}
} // namespace

std::size_t
DeflatedSize(const std::vector<std::uint8_t> & bytes, int level)
{
  std::vector<std::uint8_t> packed(2 * bytes.size());
  return DeflateBlock(bytes.data(), bytes.size(), level, packed);
}

Deflater::Deflater(std::ostream & stream, int level, Wrapper wrapper)
  : m_Stream(stream)
  , m_Executor(itk::detail::MakeExecutor())
  , m_Level(level)
  , m_Wrapper(wrapper)
  , m_Checksum(wrapper == Wrapper::Gzip ? 0 : 1)
{
  if (wrapper == Wrapper::Gzip)
  {
    stream.write("\x1f\x8b\x08\0\0\0\0\0\0\xff", 10); // RFC 1952's header, without a name, a time or a system
  }
  else
  {
    stream.write("\x78\x01", 2); // RFC 1950's header
  }
}

void
Deflater::Write(const void * bytes, std::int64_t count)
{
  const auto * first = static_cast<const std::uint8_t *>(bytes);
  if (count < BatchBytes / 2)
  {
    m_Pending.insert(m_Pending.end(), first, first + count);
    if (static_cast<std::int64_t>(m_Pending.size()) >= BatchBytes / 2)
    {
      CompressPending();
    }
    return;
  }
  CompressPending();
  for (std::int64_t done = 0; done < count; done += BatchBytes)
  {
    Compress(first + done, std::min(BatchBytes, count - done));
  }
}

void
Deflater::CompressPending()
{
  Compress(m_Pending.data(), static_cast<std::int64_t>(m_Pending.size()));
  m_Pending.clear();
}

void
Deflater::Compress(const std::uint8_t * bytes, std::int64_t count)
{
  const std::int64_t blockCount = detail::DivideUp(count, BlockBytes);
  m_Spare.resize(blockCount);
  m_Executor.Run(blockCount + 1, [&](std::int64_t task) {
    if (task == 0)
    {
      for (const auto & block : m_Unwritten)
      {
        m_Stream.write(reinterpret_cast<const char *>(block.data()), static_cast<std::streamsize>(block.size()));
      }
      if (!m_Stream && m_Failure == 0)
      {
        m_Failure = errno;
      }
      if (count > 0) // zlib takes a null pointer for a new start
      {
        m_Checksum =
          m_Wrapper == Wrapper::Gzip ? AddToCrc(m_Checksum, bytes, count) : adler32(m_Checksum, bytes, count);
      }
      return;
    }
    const std::int64_t first = (task - 1) * BlockBytes;
    auto &             block = m_Spare[task - 1];
    block.resize(BlockBytes + BlockBytes / 8);
    block.resize(DeflateBlock(bytes + first, std::min(BlockBytes, count - first), m_Level, block));
    if (block.empty())
    {
      throw Error("The compression failed; try another --compression.");
    }
  });
  m_Unwritten.swap(m_Spare);
  m_Length += count;
  errno = m_Failure; // the write may have failed on another thread, which has its own errno
}

void
Deflater::Finish()
{
  CompressPending();
  Compress(nullptr, 0);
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
