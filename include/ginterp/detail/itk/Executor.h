#ifndef ginterp_detail_itk_Executor_h
#define ginterp_detail_itk_Executor_h

#include "ginterp/detail/Executor.h"

#include "itkPoolMultiThreader.h"
#include "itkProcessObject.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

namespace itk::detail
{
/** Runs `worker` on the calling thread, and on up to `helperCount` threads of ITK's pool.
 *
 * The caller may itself be a thread of the pool, with all the others busy. So it waits only for the helpers that have
 * started; one that starts after the work is done returns at once. */
inline void
RunWithPool(ThreadIdType helperCount, const std::function<void()> & worker)
{
  struct Team
  {
    std::mutex              mutex;
    std::condition_variable idle;
    int                     working{};
    bool                    closed{};
  };
  const auto team = std::make_shared<Team>();
  const auto close = [](Team * closing) {
    std::unique_lock lock(closing->mutex);
    closing->closed = true;
    closing->idle.wait(lock, [closing] { return closing->working == 0; });
  };
  const std::unique_ptr<Team, decltype(close)> closer(team.get(), close);
  for (ThreadIdType helper = 0; helper < helperCount; ++helper)
  {
    ThreadPool::GetInstance()->AddWork([team, &worker] {
      std::unique_lock lock(team->mutex);
      if (!team->closed)
      {
        ++team->working;
        lock.unlock();
        worker();
        lock.lock();
        --team->working;
        team->idle.notify_one();
      }
    });
  }
  worker();
}

/** Runs the engine on at most `threadCount` of the threader's threads. */
inline ginterp::detail::Executor
MakeExecutor(const MultiThreaderBase::Pointer &  threader,
             ThreadIdType                        threadCount,
             ginterp::detail::Executor::Observer observer = {})
{
  const auto launch = [threader, threadCount](std::int64_t limit, const std::function<void()> & worker) {
    const auto workers =
      static_cast<ThreadIdType>(std::min<std::int64_t>({ limit, threadCount, threader->GetMaximumNumberOfThreads() }));
    if (workers <= 1)
    {
      worker();
    }
    else if (dynamic_cast<PoolMultiThreader *>(threader.GetPointer()) != nullptr)
    {
      RunWithPool(workers - 1, worker);
    }
    else
    {
      threader->SetNumberOfWorkUnits(workers);
      threader->ParallelizeArray(
        0, workers, [&worker](SizeValueType) { worker(); }, nullptr);
    }
  };
  return ginterp::detail::Executor(launch, std::move(observer));
}

/** Runs the engine on ITK's default number of threads. */
inline ginterp::detail::Executor
MakeExecutor(ginterp::detail::Executor::Observer observer = {})
{
  return MakeExecutor(
    MultiThreaderBase::New(), MultiThreaderBase::GetGlobalDefaultNumberOfThreads(), std::move(observer));
}

/** Runs the engine on a filter's threads and obeys its abort flag. Progress events fire on the calling thread alone, as
 * a graphical interface needs. */
inline ginterp::detail::Executor
MakeExecutor(ProcessObject & filter)
{
  // The sum is kept here because in ITK 5.2, IncrementProgress wraps around to 0 when round-off takes it past 1.
  const auto done = std::make_shared<std::atomic<double>>(0);
  return MakeExecutor(filter.GetMultiThreader(),
                      filter.GetNumberOfWorkUnits(),
                      [&filter, done, caller = std::this_thread::get_id()](double increment) {
                        double before = *done;
                        while (!done->compare_exchange_weak(before, before + increment))
                        {}
                        if (std::this_thread::get_id() == caller)
                        {
                          filter.UpdateProgress(static_cast<float>(before + increment));
                        }
                        if (filter.GetAbortGenerateData())
                        {
                          throw ProcessAborted(__FILE__, __LINE__);
                        }
                      });
}
} // namespace itk::detail

#endif
