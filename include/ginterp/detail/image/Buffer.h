#ifndef ginterp_detail_image_Buffer_h
#define ginterp_detail_image_Buffer_h


#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "ginterp/Export.h"
#include "ginterp/detail/image/Box.h"

namespace ginterp::detail
{
enum class ScalarType : std::uint8_t
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float32,
  Float64
};

template <typename T>
constexpr ScalarType
ScalarTypeOf()
{
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "Pixel components must be integers, float or double.");
  if constexpr (std::is_floating_point_v<T>)
  {
    return sizeof(T) == 4 ? ScalarType::Float32 : ScalarType::Float64;
  }
  else
  {
    constexpr int log2Size = int{ sizeof(T) > 1 } + int{ sizeof(T) > 2 } + int{ sizeof(T) > 4 };
    return static_cast<ScalarType>(2 * log2Size + int{ std::is_signed_v<T> });
  }
}

/** Calls `visitor` with a zero of the C++ type that `type` names. */
template <typename TVisitor>
decltype(auto)
VisitScalarType(ScalarType type, TVisitor && visitor)
{
  switch (type)
  {
    // NOLINTNEXTLINE(bugprone-branch-clone): the branches differ in type.
    case ScalarType::UInt8:
      return visitor(std::uint8_t{});
    case ScalarType::Int8:
      return visitor(std::int8_t{});
    case ScalarType::UInt16:
      return visitor(std::uint16_t{});
    case ScalarType::Int16:
      return visitor(std::int16_t{});
    case ScalarType::UInt32:
      return visitor(std::uint32_t{});
    case ScalarType::Int32:
      return visitor(std::int32_t{});
    case ScalarType::UInt64:
      return visitor(std::uint64_t{});
    case ScalarType::Int64:
      return visitor(std::int64_t{});
    case ScalarType::Float32:
      return visitor(float{});
    case ScalarType::Float64:
      break;
  }
  return visitor(double{});
}

inline std::int64_t
SizeOf(ScalarType type)
{
  return VisitScalarType(type, [](auto zero) { return static_cast<std::int64_t>(sizeof(zero)); });
}

constexpr bool
IsInteger(ScalarType type)
{
  return type < ScalarType::Float32;
}

/** "uint8", "int8" and so on, in the order of ScalarType. */
GINTERP_EXPORT const std::vector<std::string> &
                     ScalarTypeNames();

GINTERP_EXPORT const std::string &
                     NameOf(ScalarType type);

/** A view of the pixels in `box`, which someone else owns. Strides count scalars and may be negative.
 *
 * Channels are images that share a geometry and never mix: a pixel's components, or the frames of a series. */
template <typename TVoid>
struct BasicBuffer
{
  TVoid *      data{}; // channel 0 at box.start
  ScalarType   type{};
  Box          box;
  Index        stride{};
  std::int64_t channels{ 1 };
  std::int64_t channelStride{ 1 };

  /** ITK's layout: the channels of a pixel together, then axis 0, and so on. */
  static BasicBuffer
  Dense(TVoid * data, ScalarType type, const Box & box, std::int64_t channels = 1)
  {
    const Index & n = box.size;
    return { data,     type, box, { channels, channels * n[0], channels * n[0] * n[1], channels * n[0] * n[1] * n[2] },
             channels, 1 };
  }

  std::int64_t
  OffsetOf(const Index & index) const
  {
    std::int64_t offset = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      offset += (index[axis] - box.start[axis]) * stride[axis];
    }
    return offset;
  }

  TVoid *
  At(const Index & index, std::int64_t channel = 0) const
  {
    using Byte = std::conditional_t<std::is_const_v<TVoid>, const std::byte, std::byte>;
    return static_cast<Byte *>(data) + (OffsetOf(index) + channel * channelStride) * SizeOf(type);
  }

  /** The view of `part`, which must lie within the box. */
  BasicBuffer
  Crop(const Box & part) const
  {
    return { At(part.start), type, part, stride, channels, channelStride };
  }

  BasicBuffer
  Channel(std::int64_t channel) const
  {
    return { At(box.start, channel), type, box, stride, 1, channelStride };
  }

  BasicBuffer<const void>
  ReadOnly() const
  {
    return { data, type, box, stride, channels, channelStride };
  }
};

using InputBuffer = BasicBuffer<const void>;
using OutputBuffer = BasicBuffer<void>;

/** Memory for the pixels in a box, in ITK's layout. It starts uninitialised, and copies share it. */
class Pixels
{
public:
  Pixels() = default;
  GINTERP_EXPORT
  Pixels(ScalarType type, const Box & box, std::int64_t channels = 1);

  /** In the other layout: each channel is dense, and follows the one before. */
  static Pixels
  ByChannel(ScalarType type, const Box & box, std::int64_t channels)
  {
    Pixels pixels(type, box, channels);
    pixels.m_Buffer.stride = OutputBuffer::Dense(nullptr, type, box).stride;
    pixels.m_Buffer.channelStride = box.Count();
    return pixels;
  }

  const OutputBuffer &
  GetBuffer() const
  {
    return m_Buffer;
  }

private:
  std::shared_ptr<std::byte[]> m_Bytes;
  OutputBuffer                 m_Buffer;
};

/** A hash of a buffer whose rows are contiguous. It tells whether the pixels have changed, at the speed of reading
 * them. */
GINTERP_EXPORT std::uint64_t
               FingerprintOf(const InputBuffer & pixels);
} // namespace ginterp::detail

#endif
