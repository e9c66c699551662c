#include "ginterp/detail/image/Buffer.h"

#include "base/Assert.h"
#include "engine/image/Rows.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace ginterp::detail
{
const std::vector<std::string> &
ScalarTypeNames()
{
  static const std::vector<std::string> names{ "uint8", "int8",   "uint16", "int16",   "uint32",
                                               "int32", "uint64", "int64",  "float32", "float64" };
  return names;
}

const std::string &
NameOf(ScalarType type)
{
  return ScalarTypeNames()[static_cast<std::size_t>(type)];
}

Pixels::Pixels(ScalarType type, const Box & box, std::int64_t channels)
  : m_Bytes(new std::byte[box.Count() * channels * SizeOf(type)])
  , m_Buffer(OutputBuffer::Dense(m_Bytes.get(), type, box, channels))
{}

std::uint64_t
FingerprintOf(const InputBuffer & pixels)
{
  // Each step is one-to-one, so a change to one word always shows. Several states hide the multiplier's latency.
  const auto mix = [](std::uint64_t state, std::uint64_t word) {
    constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15; // 2^64 / phi, which is odd
    constexpr int           highBitsShift = 29;
    state = (state ^ word) * goldenRatio;
    return state ^ (state >> highBitsShift);
  };
  using Words = std::array<std::uint64_t, 4>;
  Words      states{};
  const auto absorb = [&](const std::byte * bytes, std::size_t count) {
    Words words{};
    std::memcpy(words.data(), bytes, count);
    std::transform(states.begin(), states.end(), words.begin(), states.begin(), mix);
  };
  const bool interleaved = pixels.stride[0] > 1;
  GINTERP_ASSERT(!interleaved || (pixels.stride[0] == pixels.channels && pixels.channelStride == 1));
  const auto         rowBytes = static_cast<std::size_t>(pixels.box.size[0] * pixels.stride[0] * SizeOf(pixels.type));
  const std::int64_t planes = interleaved ? 1 : pixels.channels;
  for (std::int64_t channel = 0; channel < planes; ++channel)
  {
    ForEachRow(pixels.box, [&](const Index & first) {
      const auto * row = static_cast<const std::byte *>(pixels.At(first, channel));
      std::size_t  done = 0;
      for (; done + sizeof(Words) < rowBytes; done += sizeof(Words))
      {
        absorb(row + done, sizeof(Words));
      }
      absorb(row + done, rowBytes - done);
    });
  }
  return std::accumulate(states.begin(), states.end(), std::uint64_t{}, mix);
}
} // namespace ginterp::detail
