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

/** Reports the peak of the filter's memory over its input plus its output. real_sizes.py runs each in a fresh process.
 */
void
MeasureMemory(benchmark::State & state, const char * kernel)
{
  const ShortVolume::Pointer volume = EnlargedBrain(300);
  const Work                 work = Resampling<ShortVolume>(kernel, volume, Rotation(*volume));
  const auto bytes = static_cast<double>(volume->GetBufferedRegion().GetNumberOfPixels() * sizeof(short));
  TakePeakMemory();
  const double before = TakePeakMemory();
  while (state.KeepRunning())
  {
    work();
  }
  state.counters["ratio"] = (bytes + TakePeakMemory() - before) / (2 * bytes);
}
#endif

[[maybe_unused]] const bool ScalingRegistered = [] {
  AddTiming("tenfold/omoms3", [] { return Resampling("omoms3", TenfoldBrain(), Rotation(*TenfoldBrain())); });
  AddRatio("tenfold/omoms3", "rigid/omoms3", 0.87, 10); // time per voxel within 1.15 times
#ifdef __GLIBC__
  for (const char * kernel : { "omoms3", "linear", "keys" })
  {
    benchmark::RegisterBenchmark((std::string("memory/") + kernel).c_str(), MeasureMemory, kernel)
      ->Unit(benchmark::kMillisecond)
      ->Iterations(1)
      ->Repetitions(1);
  }
#endif
  return true;
}();
} // namespace
} // namespace ginterp::bench
