#ifndef ginterp_base_Interrupt_h
#define ginterp_base_Interrupt_h

#include "ginterp/Export.h"

#include <cstdint>
#include <functional>

namespace ginterp::detail
{
/** While it lives, long work on this thread calls `check` now and then, which stops that work by throwing. Scopes nest.
 *
 * A host makes one around a call, so that even a plain loop over an image can be stopped without knowing the host. */
class InterruptScope
{
public:
  GINTERP_EXPORT explicit InterruptScope(std::function<void()> check);
  GINTERP_EXPORT ~InterruptScope();
  InterruptScope(const InterruptScope &) = delete;
  InterruptScope &
  operator=(const InterruptScope &) = delete;

  /** Whether this thread has a scope. */
  static bool
  Exists();

  /** Runs the checks of this thread's scopes. */
  GINTERP_EXPORT static void
  Check();

private:
  std::function<void()>  m_Check;
  const InterruptScope * m_Outer;
};

/** Checks for an interrupt whenever a loop has done enough steps to hide the cost of that. */
class InterruptCounter
{
public:
  void
  Count(std::int64_t steps = 1)
  {
    constexpr std::int64_t stepsPerCheck = 1 << 16;
    m_Steps += steps;
    if (m_Steps >= stepsPerCheck)
    {
      m_Steps = 0;
      InterruptScope::Check();
    }
  }

private:
  std::int64_t m_Steps{};
};
} // namespace ginterp::detail

#endif
