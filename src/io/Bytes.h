#ifndef ginterp_io_Bytes_h
#define ginterp_io_Bytes_h

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace ginterp::io
{
inline bool
IsBigEndianHost()
{
  const std::uint16_t one = 1;
  char                first{};
  std::memcpy(&first, &one, 1);
  return first == 0;
}

/** The number that starts at `bytes`. */
template <typename T>
T
Decode(const char * bytes, bool bigEndian)
{
  std::array<char, sizeof(T)> ordered{};
  for (std::size_t i = 0; i < sizeof(T); ++i)
  {
    ordered[i] = bytes[bigEndian == IsBigEndianHost() ? i : sizeof(T) - 1 - i];
  }
  T value{};
  std::memcpy(&value, ordered.data(), sizeof(T));
  return value;
}

template <typename T>
void
Encode(T value, char * bytes, bool bigEndian)
{
  std::memcpy(bytes, &value, sizeof(T));
  if (bigEndian != IsBigEndianHost())
  {
    std::reverse(bytes, bytes + sizeof(T));
  }
}
} // namespace ginterp::io

#endif
