#include "ginterp/detail/Executor.h"

#include <atomic>
#include <exception>
#include <mutex>

namespace ginterp::detail
{
void
Executor::Run(std::int64_t count, const Task & task) const
{
  // Tasks report in groups, because an observer is slow next to a small task, and ITK's keeps its sum in 32 bits.
  const std::int64_t        tasksPerReport = count / 128 + 1;
  std::atomic<std::int64_t> next{ 0 };
  std::exception_ptr        failure;
  std::once_flag            failureFlag;

  const auto worker = [&] {
    const NoTraps noTraps;
    try
    {
      for (std::int64_t i = next++; i < count; i = next++)
      {
        task(i);
        if (m_Observer && ((i + 1) % tasksPerReport == 0 || i + 1 == count))
        {
          m_Observer(m_Share * static_cast<double>(i % tasksPerReport + 1) / static_cast<double>(count));
        }
      }
    }
    catch (...)
    {
      next = count;
      std::call_once(failureFlag, [&] { failure = std::current_exception(); });
    }
  };

  if (m_Launcher && count > 1)
  {
    m_Launcher(count, worker);
  }
  else
  {
    worker();
  }
  if (failure)
  {
    std::rethrow_exception(failure);
  }
  if (m_Observer)
  {
    m_Observer(0); // for a host that shows progress on the calling thread only
  }
}
} // namespace ginterp::detail
