#include "cli/Host.h"

#include "itkGeneralizedExecutor.h"
#include "itksys/SystemInformation.hxx"

#include <fstream>
#include <limits>
#include <memory>
#include <mutex>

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
} // namespace ginterp::cli
