#include "ginterp/detail/Executor.h"

#include "base/Interrupt.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>

namespace ginterp::detail
{
namespace
{
/** What the threads of one Executor::Run share. */
class Team
{
public:
  /** Keeps the first failure, which stops the other threads at their next check. */
  void
  Work(const std::function<void()> & tasks)
  {
    const bool watchesForHost = InterruptScope::Exists();
    AddWorkers(1);
    Try([&] {
      const InterruptScope scope([this] {
        if (m_HasFailed)
        {
          throw std::exception(); // the first failure is the one that is reported
        }
      });
      tasks();
    });
    AddWorkers(-1);

    // The others may be in long tasks, and only this thread can see the host's interrupt.
    while (watchesForHost && !m_HasFailed && !WaitForOthers())
    {
      Try(&InterruptScope::Check);
    }
  }

  void
  RethrowFailure() const
  {
    if (m_Failure)
    {
      std::rethrow_exception(m_Failure);
    }
  }

private:
  template <typename TCall>
  void
  Try(const TCall & call)
  {
    try
    {
      call();
    }
    catch (...)
    {
      if (!m_HasFailed.exchange(true))
      {
        m_Failure = std::current_exception();
      }
    }
  }

  void
  AddWorkers(int count)
  {
    const std::lock_guard lock(m_Mutex);
    m_Workers += count;
    m_Changed.notify_all();
  }

  /** Returns false if some are still at work after a short while. */
  bool
  WaitForOthers()
  {
    constexpr std::chrono::milliseconds patience(50);
    std::unique_lock                    lock(m_Mutex);
    return m_Changed.wait_for(lock, patience, [this] { return m_Workers == 0; });
  }

  std::mutex              m_Mutex;
  std::condition_variable m_Changed;
  int                     m_Workers{};
  std::atomic<bool>       m_HasFailed{};
  std::exception_ptr      m_Failure;
};
} // namespace

void
Executor::Run(std::int64_t count, const Task & task) const
{
  // Tasks report in groups, because an observer is slow next to a small task, and ITK's keeps its sum in 32 bits.
  const std::int64_t        tasksPerReport = count / 128 + 1;
  std::atomic<std::int64_t> next{ 0 };

  const std::function<void()> takeTasks = [&] {
    const NoTraps noTraps;
    for (std::int64_t i = next++; i < count; i = next++)
    {
      InterruptScope::Check();
      task(i);
      if (m_Observer && ((i + 1) % tasksPerReport == 0 || i + 1 == count))
      {
        m_Observer(m_Share * static_cast<double>(i % tasksPerReport + 1) / static_cast<double>(count));
      }
    }
  };

  if (m_Launcher && count > 1)
  {
    Team team;
    m_Launcher(count, [&] { team.Work(takeTasks); });
    team.RethrowFailure();
  }
  else
  {
    takeTasks();
  }
  if (m_Observer)
  {
    m_Observer(0); // for a host that shows progress on the calling thread only
  }
}
} // namespace ginterp::detail
