#include "cli/Host.h"

#include "itkGeneralizedExecutor.h"
#include "itksys/SystemInformation.hxx"

#include <fstream>
#include <limits>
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

double
MachineMemory()
{
  const auto kibibytes = itksys::SystemInformation().GetProcMemoryAvailable();
  double     bytes = kibibytes > 0 ? 1024 * static_cast<double>(kibibytes) : std::numeric_limits<double>::infinity();
  // A container's limit, under either version of Linux's control groups.
  for (const char * path : { "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes" })
  {
    if (double limit = 0; std::ifstream(path) >> limit)
    {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

void
ReturnFreedMemory()
{
#ifdef __GLIBC__
  // This is glibc's first threshold. Setting it stops it from growing to the size of the blocks that are freed.
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}
} // namespace ginterp::cli
