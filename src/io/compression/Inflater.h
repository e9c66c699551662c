#ifndef ginterp_io_compression_Inflater_h
#define ginterp_io_compression_Inflater_h

#include <cstdint>
#include <istream>
#include <memory>
#include <vector>

namespace ginterp::io
{
/** Reads a gzip file in order, with ISA-L if the build has it, and else with zlib. As gzip does, it joins members that
 * follow each other, and ignores any other bytes after one. */
class Inflater
{
public:
  /** Only gzip has several members, and a bare stream has no checksum. */
  enum class Wrapper : std::uint8_t
  {
    Gzip,
    Zlib,
    Bare
  };

  explicit Inflater(std::istream & stream, Wrapper wrapper = Wrapper::Gzip);
  Inflater(const Inflater &) = delete;
  Inflater &
  operator=(const Inflater &) = delete;
  ~Inflater();

  /** The number of bytes that have been read or skipped. */
  std::int64_t
  GetPosition() const
  {
    return m_Position;
  }

  /** Both return false if the data ends, or is damaged, before `count` bytes. */
  bool
  Read(void * bytes, std::int64_t count);
  bool
  Skip(std::int64_t count);

  /** Reads on to the end, where the checksum is. */
  bool
  IsIntact();

private:
  class Member;

  void
  Refill();
  bool
  StartsMember(const std::uint8_t * packed) const;

  std::istream &            m_Stream;
  Wrapper                   m_Wrapper;
  std::unique_ptr<Member>   m_Member; // null between two
  bool                      m_HasStarted{};
  std::vector<std::uint8_t> m_Packed;
  std::uint32_t             m_Unread{}; // the last bytes of m_Packed
  std::int64_t              m_Position{};
  bool                      m_Damaged{};
};
} // namespace ginterp::io

#endif
