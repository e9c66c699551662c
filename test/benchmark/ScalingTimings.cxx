// How time and memory grow with the volume.
#include "benchmark/Resamplers.h"

#include <benchmark/benchmark.h>

#include <fstream>
#include <limits>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

namespace ginterp::bench
{
namespace
{
#ifdef __GLIBC__
/** The most memory that the process has held since the last call, in bytes. */
double
TakePeakMemory()
{
  std::ifstream status("/proc/self/status");
  for (std::string key; status >> key && key != "VmHWM:";)
  {
    status.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  }
  double kibibytes = 0;
  status >> kibibytes;
  malloc_trim(0);                                // or freed memory would be reused unseen
  std::ofstream("/proc/self/clear_refs") << "5"; // lowers the peak to the present
  return 1024 * kibibytes;
}

/** Reports the memory beyond input and output, in float copies of the input. The target is 1.2. */
void
MeasureMemory(benchmark::State & state, const FloatVolume * (*scene)())
{
  const FloatVolume * volume = scene();
  const Work          work = Resampling("omoms3", volume, Rotation(*volume));
  const auto          copy = static_cast<double>(volume->GetBufferedRegion().GetNumberOfPixels() * sizeof(float));
  TakePeakMemory();
  const double before = TakePeakMemory();
  while (state.KeepRunning())
  {
    work();
  }
  state.counters["copies"] = (TakePeakMemory() - before) / copy - 1;
}
#endif

[[maybe_unused]] const bool ScalingRegistered = [] {
  AddTiming("tenfold/omoms3", [] { return Resampling("omoms3", TenfoldBrain(), Rotation(*TenfoldBrain())); });
  AddRatio("tenfold/omoms3", "rigid/omoms3", 0.77, 10); // time per voxel within 1.3 times
#ifdef __GLIBC__
  for (const auto & [name, scene] :
       { std::pair{ "memory/rigid", &Brain }, std::pair{ "memory/tenfold", &TenfoldBrain } })
  {
    benchmark::RegisterBenchmark(name, MeasureMemory, scene)
      ->Unit(benchmark::kMillisecond)
      ->Iterations(1)
      ->Repetitions(1);
  }
#endif
  return true;
}();
} // namespace
} // namespace ginterp::bench
