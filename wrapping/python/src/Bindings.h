#ifndef ginterp_python_Bindings_h
#define ginterp_python_Bindings_h

#include "base/Interrupt.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/prefilter/Model.h"

#include <chrono>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

/** The module ginterp._core. Arrays have the shape (channels, ..., y, x), and lists by axis start with x. */
namespace ginterp::python
{
namespace nb = nanobind;

using InputArray = nb::ndarray<nb::ro, nb::device::cpu>;
using OutputArray = nb::ndarray<nb::device::cpu>;

/** A view of the array, whose first pixel has the index `start`. */
detail::InputBuffer
BufferOf(const InputArray & array, const detail::Index & start = {});
detail::OutputBuffer
BufferOf(const OutputArray & array, const detail::Index & start = {});

/** `values`, continued by those of `rest`. */
template <typename T>
std::array<T, detail::MaximumDimension>
Padded(const std::vector<T> & values, std::array<T, detail::MaximumDimension> rest = {})
{
  for (std::size_t axis = 0; axis < values.size(); ++axis)
  {
    rest.at(axis) = values[axis];
  }
  return rest;
}

/** Runs `call`, which may ask for the GIL.
 *
 * While Python exits, it ends any other thread that asks by unwinding its stack. That would abort the process at the
 * first destructor or catch-all on the way, so such a thread sleeps here until the process ends. */
void
SleepIfPythonExits(const std::function<void()> & call);

/** Lets other Python threads run while it lives, and lets Ctrl-C stop the engine's work on this thread. */
class WithoutGil
{
public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil &) = delete;
  WithoutGil &
  operator=(const WithoutGil &) = delete;
  ~WithoutGil()
  {
    SleepIfPythonExits([this] { PyEval_RestoreThread(m_State); });
  }

private:
  using Clock = std::chrono::steady_clock;

  /** Now and then, runs Python's signal handlers, and throws what they raise. */
  void
  CheckSignals();

  PyThreadState *        m_State{ PyEval_SaveThread() };
  Clock::time_point      m_LastCheck{ Clock::now() };
  detail::InterruptScope m_Interrupts{ [this] { CheckSignals(); } };
};

/** For use without the GIL. */
detail::Executor
MakeExecutor(int threadCount);

void
BindKernels(nb::module_ & module);
void
BindMapping(nb::module_ & module);

void
BindTransformFiles(nb::module_ & module);

void
BindPlan(nb::module_ & module);
} // namespace ginterp::python

#endif
