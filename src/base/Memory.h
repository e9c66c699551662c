#ifndef ginterp_base_Memory_h
#define ginterp_base_Memory_h

#include "ginterp/Export.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace ginterp::detail
{
constexpr std::size_t CacheLine = 64;

/** Asks the system to back the range with huge pages. On a fresh buffer, faults on small pages cost as much as
 * the whole prefilter. Does nothing for small ranges, or where the system has no such request. */
GINTERP_EXPORT void
PreferHugePages(void * data, std::size_t bytes);

struct AlignedDeleter
{
  void
  operator()(void * data) const
  {
    ::operator delete (data, std::align_val_t{ CacheLine });
  }
};

template <typename T>
using AlignedArray = std::unique_ptr<T[], AlignedDeleter>;

/** Uninitialised elements that start on a cache line. */
template <typename T>
AlignedArray<T>
AllocateAligned(std::int64_t count)
{
  const std::size_t bytes = static_cast<std::size_t>(count) * sizeof(T);
  void * data = ::operator new (bytes, std::align_val_t{ CacheLine });
  PreferHugePages(data, bytes);
  return AlignedArray<T>(static_cast<T *>(data));
}

constexpr std::int64_t
DivideUp(std::int64_t count, std::int64_t step)
{
  return (count + step - 1) / step;
}

constexpr std::int64_t
RoundUp(std::int64_t count, std::int64_t step)
{
  return DivideUp(count, step) * step;
}
} // namespace ginterp::detail

#endif
