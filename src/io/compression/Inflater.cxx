#include "io/compression/Inflater.h"

#include <algorithm>
#include <limits>

#ifdef GINTERP_HAS_ISAL
#  include <isa-l.h>
#else
#  include "itk_zlib.h"
#endif

namespace ginterp::io
{
/** The library's state for one member of the file. Both libraries name the four ends of their buffers alike. */
class Inflater::Member
{
public:
#ifdef GINTERP_HAS_ISAL
  explicit Member(Wrapper wrapper)
  {
    isal_inflate_init(&state);
    if (wrapper != Wrapper::Bare)
    {
      state.crc_flag = wrapper == Wrapper::Gzip ? ISAL_GZIP : ISAL_ZLIB;
    }
  }

  /** Returns false for damaged data. */
  bool
  Run()
  {
    const int status = isal_inflate(&state);
    ended = state.block_state == ISAL_BLOCK_FINISH;
    return status == ISAL_DECOMP_OK;
  }

  ::inflate_state state{};
#else
  explicit Member(Wrapper wrapper)
  {
    // zlib takes the wrapper as part of the window's size.
    constexpr int gzipOnly = 16;
    const int     wrapped = wrapper == Wrapper::Gzip ? MAX_WBITS + gzipOnly : MAX_WBITS;
    if (inflateInit2(&state, wrapper == Wrapper::Bare ? -MAX_WBITS : wrapped) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }
  Member(const Member &) = delete;
  Member &
  operator=(const Member &) = delete;
  ~Member()
  {
    inflateEnd(&state);
  }

  bool
  Run()
  {
    const int status = inflate(&state, Z_NO_FLUSH);
    ended = status == Z_STREAM_END;
    return ended || status == Z_OK || status == Z_BUF_ERROR;
  }

  z_stream state{};
#endif
  bool ended{};
};

namespace
{
/** ISA-L wants a member's header in one piece, and its extra field may take 64 KiB. */
constexpr std::uint32_t LongestHeader = 128 << 10;
} // namespace

Inflater::Inflater(std::istream & stream, Wrapper wrapper)
  : m_Stream(stream)
  , m_Wrapper(wrapper)
{}

Inflater::~Inflater() = default;

void
Inflater::Refill()
{
  m_Packed.erase(m_Packed.begin(), m_Packed.end() - m_Unread);
  m_Packed.resize(std::size_t{ 3 } * LongestHeader);
  m_Stream.read(reinterpret_cast<char *>(&m_Packed[m_Unread]),
                static_cast<std::streamsize>(m_Packed.size() - m_Unread));
  m_Unread += m_Stream.gcount();
  m_Packed.resize(m_Unread);
  m_Damaged = m_Damaged || m_Stream.bad();
}

bool
Inflater::StartsMember(const std::uint8_t * packed) const
{
  if (m_Wrapper != Wrapper::Gzip)
  {
    return !m_HasStarted;
  }
  return m_Unread >= 2 && packed[0] == 0x1f && packed[1] == 0x8b;
}

bool
Inflater::Read(void * bytes, std::int64_t count)
{
  auto * next = static_cast<std::uint8_t *>(bytes);
  while (count > 0 && !m_Damaged)
  {
    if (m_Unread < LongestHeader)
    {
      Refill();
    }
    auto * packed = m_Packed.data() + (m_Packed.size() - m_Unread);
    if (!m_Member)
    {
      if (!StartsMember(packed))
      {
        return false;
      }
      m_Member = std::make_unique<Member>(m_Wrapper);
      m_HasStarted = true;
    }
    auto & state = m_Member->state;
    state.next_in = packed;
    state.avail_in = m_Unread;
    state.next_out = next;
    constexpr std::int64_t longestRun = 1 << 30; // the libraries count in 32 bits
    state.avail_out = std::min(count, longestRun);
    const bool         sound = m_Member->Run();
    const std::int64_t made = state.next_out - next;
    const bool         stuck = made == 0 && !m_Member->ended && state.avail_in == m_Unread;
    m_Damaged = !sound || stuck;
    m_Unread = state.avail_in;
    m_Position += made;
    next += made;
    count -= made;
    if (m_Member->ended)
    {
      m_Member.reset();
    }
  }
  return count == 0;
}

bool
Inflater::Skip(std::int64_t count)
{
  std::vector<std::uint8_t> skipped(std::min<std::int64_t>(count, LongestHeader));
  while (count > 0 && Read(skipped.data(), std::min<std::int64_t>(count, LongestHeader)))
  {
    count -= LongestHeader;
  }
  return count <= 0;
}

bool
Inflater::IsIntact()
{
  Skip(std::numeric_limits<std::int64_t>::max());
  return !m_Damaged;
}
} // namespace ginterp::io
