#include "Bindings.h"

#include <chrono>
#include <thread>

namespace ginterp::python
{
using namespace detail;

namespace
{
ScalarType
TypeOf(nb::dlpack::dtype dtype)
{
  for (int code = 0; code <= static_cast<int>(ScalarType::Float64); ++code)
  {
    const auto type = static_cast<ScalarType>(code);
    if (VisitScalarType(type, [](auto zero) { return nb::dtype<decltype(zero)>(); }) == dtype)
    {
      return type;
    }
  }
  throw Error("The array must hold integers, float32 or float64.");
}

template <typename TBuffer, typename TArray>
TBuffer
ViewOf(const TArray & array, const Index & start)
{
  if (array.ndim() < 2 || array.ndim() > MaximumDimension + 1)
  {
    throw Error("An image has one to four axes, besides its channels.");
  }
  TBuffer buffer{ array.data(), TypeOf(array.dtype()), { start }, {}, static_cast<std::int64_t>(array.shape(0)) };
  buffer.channelStride = array.stride(0);
  for (std::size_t axis = 0; axis < MaximumDimension; ++axis)
  {
    const bool present = axis + 1 < array.ndim();
    buffer.box.size[axis] = present ? static_cast<std::int64_t>(array.shape(array.ndim() - 1 - axis)) : 1;
    // The engine knows a dense array by all four strides.
    buffer.stride[axis] =
      present ? array.stride(array.ndim() - 1 - axis) : buffer.stride[axis - 1] * buffer.box.size[axis - 1];
  }
  return buffer;
}

void
RunOnThreads(std::int64_t count, const std::function<void()> & worker)
{
  std::vector<std::thread> others;
  try
  {
    while (static_cast<std::int64_t>(others.size()) + 1 < count)
    {
      others.emplace_back(worker);
    }
  }
  catch (const std::exception &)
  {
    // The threads that did start take over the tasks.
  }
  worker();
  for (std::thread & thread : others)
  {
    thread.join();
  }
}
} // namespace

InputBuffer
BufferOf(const InputArray & array, const Index & start)
{
  return ViewOf<InputBuffer>(array, start);
}

OutputBuffer
BufferOf(const OutputArray & array, const Index & start)
{
  return ViewOf<OutputBuffer>(array, start);
}

NB_NOINLINE void
SleepIfPythonExits(const std::function<void()> & call)
{
  // The unwinding that ends a thread is no C++ exception, so it does not add to their count.
  struct Sleeper
  {
    ~Sleeper()
    {
      while (!returned && std::uncaught_exceptions() == exceptionCount)
      {
        std::this_thread::sleep_for(std::chrono::hours(1));
      }
    }
    int  exceptionCount{ std::uncaught_exceptions() };
    bool returned{};
  } sleeper;
  call();
  sleeper.returned = true;
}

void
WithoutGil::CheckSignals()
{
  constexpr std::chrono::milliseconds interval(100);
  if (Clock::now() - m_LastCheck < interval)
  {
    return;
  }
  PyGILState_STATE state{};
  SleepIfPythonExits([&state] { state = PyGILState_Ensure(); });
  m_LastCheck = Clock::now();
  const auto failure = PyErr_CheckSignals() != 0 ? std::make_exception_ptr(nb::python_error()) : nullptr;
  PyGILState_Release(state);
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

Executor
MakeExecutor(int threadCount)
{
  return Executor([threadCount](std::int64_t limit, const std::function<void()> & worker) {
    RunOnThreads(std::min<std::int64_t>(limit, threadCount), worker);
  });
}
} // namespace ginterp::python

NB_MODULE(_core, module) // NOLINT(performance-unnecessary-value-param)
{
  // A daemon thread that is still at work at exit holds objects, which is no fault.
  nanobind::set_leak_warnings(false);
  using namespace ginterp::python;
  module.attr("__version__") = GINTERP_VERSION;
  const nb::exception<ginterp::Error> error(module, "Error", PyExc_ValueError);
  error.attr("__doc__") = "Bad input. The message names the cause and, where there is one, the cure.";
  BindKernels(module);
  BindMapping(module);
  BindTransformFiles(module);
  BindPlan(module);
}
