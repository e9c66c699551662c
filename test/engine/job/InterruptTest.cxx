#include "base/Interrupt.h"
#include "ginterp/detail/image/ValueRange.h"
#include "support/Volume.h"

#include <atomic>

namespace ginterp::test
{
namespace
{
struct Interrupted : std::exception
{};
} // namespace

TEST(Interrupt, StopsAWalkThatHasNoExecutor)
{
  const Volume<float>  input(Shape(512, 512));
  const InterruptScope scope([] { throw Interrupted(); });
  EXPECT_THROW(ValueRangesOf(input.In(), std::nullopt), Interrupted);
}

TEST(Interrupt, ReachesALongTaskOnOtherThreads)
{
  // The caller finds no task left, so it can only learn of the interrupt while it waits.
  std::atomic<int> started{};
  const Executor   executor([&](std::int64_t, const std::function<void()> & worker) {
    std::thread first(worker);
    std::thread second(worker);
    while (started < 2)
    {
      std::this_thread::yield();
    }
    worker();
    first.join();
    second.join();
  });

  const InterruptScope scope([] { throw Interrupted(); });
  const auto           endless = [&](std::int64_t) {
    ++started;
    while (true)
    {
      InterruptScope::Check();
    }
  };
  EXPECT_THROW(executor.Run(2, endless), Interrupted);
}
} // namespace ginterp::test
