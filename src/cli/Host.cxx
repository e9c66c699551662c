#include "cli/Host.h"

#include "ginterp/detail/itk/Executor.h"

#include <memory>
#include <mutex>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

namespace ginterp::cli
{
unsigned int
UseThreads(unsigned int count)
{
  if (count > 0)
  {
    itk::MultiThreaderBase::SetGlobalDefaultNumberOfThreads(count);
  }
  return itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads();
}

detail::Executor
MakeExecutor(const Feedback & feedback)
{
  struct Total
  {
    std::mutex mutex;
    double     done{};
  };
  return itk::detail::MakeExecutor([&feedback, total = std::make_shared<Total>()](double increment) {
    const std::lock_guard lock(total->mutex);
    total->done += increment;
    feedback.progress(std::min(total->done, 1.0));
  });
}

void
ReturnFreedMemory()
{
#ifdef __GLIBC__
  // This value is glibc's default. Setting it keeps glibc from raising it to the size of each block that is freed.
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}
} // namespace ginterp::cli
