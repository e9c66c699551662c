#include "base/Interrupt.h"

#include <utility>

namespace ginterp::detail
{
namespace
{
thread_local const InterruptScope * innermostScope = nullptr;
} // namespace

InterruptScope::InterruptScope(std::function<void()> check)
  : m_Check(std::move(check))
  , m_Outer(std::exchange(innermostScope, this))
{}

InterruptScope::~InterruptScope()
{
  innermostScope = m_Outer;
}

bool
InterruptScope::Exists()
{
  return innermostScope != nullptr;
}

void
InterruptScope::Check()
{
  for (const InterruptScope * scope = innermostScope; scope != nullptr; scope = scope->m_Outer)
  {
    scope->m_Check();
  }
}
} // namespace ginterp::detail
