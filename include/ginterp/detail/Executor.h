#ifndef ginterp_detail_Executor_h
#define ginterp_detail_Executor_h

#include "ginterp/Export.h"

#include <cfenv>
#include <cstdint>
#include <functional>
#include <utility>

namespace ginterp::detail
{
/** While it lives, this thread traps no floating-point exception. Vector code computes values that it then discards,
 * such as a quotient by zero, and a host may have traps on, as ITK's test driver does. */
class NoTraps
{
public:
  NoTraps() { std::feholdexcept(&m_Environment); }
  ~NoTraps() { std::fesetenv(&m_Environment); }
  NoTraps(const NoTraps &) = delete;
  NoTraps &
  operator=(const NoTraps &) = delete;

private:
  std::fenv_t m_Environment{};
};

/** The host's threads and progress display. The engine starts no thread of its own.
 *
 * Work is cut into tasks without regard to the thread count, which is why threads never change a result. */
class Executor
{
public:
  using Task = std::function<void(std::int64_t)>;

  /** Runs `worker` on at most `limit` threads at once, and returns when all are done. `worker` never throws. */
  using Launcher = std::function<void(std::int64_t limit, const std::function<void()> & worker)>;

  /** Told, from any thread, that another fraction of the whole job is done. It throws to abort the job. */
  using Observer = std::function<void(double increment)>;

  /** Without a launcher, tasks run on the calling thread. */
  explicit Executor(Launcher launcher = {}, Observer observer = {})
    : m_Launcher(std::move(launcher))
    , m_Observer(std::move(observer))
  {}

  /** The same host, for a step that makes up `share` of this executor's job. */
  Executor
  Part(double share) const
  {
    Executor part = *this;
    part.m_Share *= share;
    return part;
  }

  /** Does this executor's whole job, as task(0) ... task(count - 1). The first exception stops it and is rethrown. */
  GINTERP_EXPORT void
  Run(std::int64_t count, const Task & task) const;

private:
  Launcher m_Launcher;
  Observer m_Observer;
  double   m_Share{ 1 };
};
} // namespace ginterp::detail

#endif
