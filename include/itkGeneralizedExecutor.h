#ifndef itkGeneralizedExecutor_h
#define itkGeneralizedExecutor_h

#include "ginterp/detail/Executor.h"

#include "itkMultiThreaderBase.h"
#include "itkProcessObject.h"

#include <algorithm>
#include <memory>
#include <mutex>

namespace itk::detail
{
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
      return;
    }
    threader->SetNumberOfWorkUnits(workers);
    threader->ParallelizeArray(
      0, workers, [&worker](SizeValueType) { worker(); }, nullptr);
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

/** Runs the engine on a filter's threads, reports the progress to it and obeys its abort flag. */
inline ginterp::detail::Executor
MakeExecutor(ProcessObject & filter)
{
  // In ITK 5.2, IncrementProgress wraps around to 0 when round-off takes the sum past 1.
  struct Progress
  {
    std::mutex mutex;
    double     done{};
  };
  const auto progress = std::make_shared<Progress>();
  return MakeExecutor(filter.GetMultiThreader(), filter.GetNumberOfWorkUnits(), [&filter, progress](double increment) {
    const std::lock_guard lock(progress->mutex);
    progress->done += increment;
    filter.UpdateProgress(static_cast<float>(progress->done));
    if (filter.GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  });
}
} // namespace itk::detail

#endif
