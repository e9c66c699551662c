#ifndef ginterp_base_FetchAhead_h
#define ginterp_base_FetchAhead_h

#include <hwy/cache_control.h>

#include <cstdint>

namespace ginterp::detail
{
/** Starts to bring origin[offset] into the cache. The element need not exist, so its address is an integer sum. */
template <typename T>
HWY_INLINE void
FetchAhead(const T * origin, std::int64_t offset)
{
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(origin) + offset * sizeof(T);
  hwy::Prefetch(reinterpret_cast<const T *>(address)); // NOLINT(performance-no-int-to-ptr)
}
} // namespace ginterp::detail

#endif
