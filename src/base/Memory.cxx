#include "base/Memory.h"

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace ginterp::detail
{
void
PreferHugePages([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{ 2 } << 20;
  if (std::align(hugePage, hugePage, data, bytes) != nullptr)
  {
    madvise(data, bytes / hugePage * hugePage, MADV_HUGEPAGE); // only a hint, so failure is harmless
  }
#endif
}
} // namespace ginterp::detail
