#include "benchmark/Harness.h"

#include "base/Simd.h"

#include "itkMultiThreaderBase.h"
#include "itksys/Process.h"

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cstdio>
#include <iostream>
#include <limits>
#include <map>
#include <memory>
#include <vector>

namespace ginterp::bench
{
namespace
{
constexpr int SlowRepetitions = 3;

struct Ratio
{
  std::string ours;
  std::string peer;
  double      target;
  double      scale;
};

std::vector<Ratio> &
Ratios()
{
  static std::vector<Ratio> ratios;
  return ratios;
}

class RatioReporter : public benchmark::ConsoleReporter
{
public:
  RatioReporter()
    : ConsoleReporter(OO_None)
  {}

  void
  ReportRuns(const std::vector<Run> & runs) override
  {
    std::vector<Run> shown;
    for (const Run & run : runs)
    {
      Timing & timing = m_Timings[run.run_name.function_name];
      if (run.run_type == Run::RT_Iteration)
      {
        timing.least = std::min(timing.least, run.GetAdjustedRealTime());
        timing.most = std::max(timing.most, run.GetAdjustedRealTime());
      }
      if (run.aggregate_name == "median" || run.repetitions == 1)
      {
        timing.median = run.GetAdjustedRealTime();
        shown.push_back(run);
      }
    }
    ConsoleReporter::ReportRuns(shown);
  }

  void
  Finalize() override
  {
    std::printf("\n| Ours | ms | Peer | ms | Ratio | Target |\n|---|--:|---|--:|--:|--:|\n");
    for (const auto & [ours, peer, target, scale] : Ratios())
    {
      if (m_Timings.count(ours) != 0 && m_Timings.count(peer) != 0)
      {
        const Timing & own = m_Timings[ours];
        const Timing & other = m_Timings[peer];
        const double   ratio = scale * other.median / own.median;
        std::printf("| %s | %.1f | %s | %.1f | %.2f (%.2f to %.2f) |",
                    ours.c_str(),
                    own.median,
                    peer.c_str(),
                    other.median,
                    ratio,
                    scale * other.least / own.most,
                    scale * other.most / own.least);
        std::printf(target > 0 ? " %g%s |\n" : " |\n", target, ratio < target ? " (missed)" : "");
      }
    }
  }

private:
  struct Timing // in milliseconds
  {
    double median{};
    double least{ std::numeric_limits<double>::infinity() };
    double most{};
  };
  std::map<std::string, Timing> m_Timings;
};

/** Makes `name`, such as AVX2, the vector target. Returns false if this machine lacks it. */
bool
ForceTarget(const std::string & name)
{
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    if (name == hwy::TargetName(target))
    {
      hwy::SetSupportedTargetsForTest(target);
      return true;
    }
  }
  return false;
}

benchmark::internal::Benchmark *
Register(const std::string & name, const std::function<Work()> & prepare, int threads)
{
  const auto run = [prepare, threads](benchmark::State & state) {
    itk::MultiThreaderBase::SetGlobalDefaultNumberOfThreads(threads);
    const Work work = prepare();
    while (state.KeepRunning())
    {
      work();
    }
  };
  return benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond)->UseRealTime();
}

/** The number that a command prints. */
double
NumberFrom(const std::vector<const char *> & arguments)
{
  const std::unique_ptr<itksysProcess, void (*)(itksysProcess *)> process(itksysProcess_New(), itksysProcess_Delete);
  itksysProcess_SetCommand(process.get(), arguments.data());
  itksysProcess_SetPipeShared(process.get(), itksysProcess_Pipe_STDERR, 1);
  itksysProcess_Execute(process.get());
  std::string printed;
  char *      data = nullptr;
  for (int length = 0; itksysProcess_WaitForData(process.get(), &data, &length, nullptr) != 0;)
  {
    printed.append(data, length);
  }
  itksysProcess_WaitForExit(process.get(), nullptr);
  if (printed.empty() || itksysProcess_GetExitValue(process.get()) != 0)
  {
    throw std::runtime_error(std::string(arguments[1]) + " failed for " + arguments[2]);
  }
  return std::stod(printed);
}
} // namespace

void
AddTiming(const std::string & name, const std::function<Work()> & prepare, int threads)
{
  Register(name, prepare, threads);
}

void
AddSlowTiming(const std::string & name, const std::function<Work()> & prepare)
{
  Register(name, prepare, 1)->Repetitions(SlowRepetitions);
}

void
AddPythonTiming(const std::string & name, const std::string & python, const std::string & script, bool slow)
{
  const char * interpreter = std::getenv(python.c_str());
  if (interpreter == nullptr)
  {
    std::fprintf(stderr, "Skipping %s: %s is not set, as scripts/benchmark would.\n", name.c_str(), python.c_str());
    return;
  }
  const auto run = [=, path = GINTERP_BENCHMARK_DIR "/" + script](benchmark::State & state) {
    while (state.KeepRunning())
    {
      state.SetIterationTime(NumberFrom({ interpreter, path.c_str(), name.c_str(), GINTERP_MRI_DIR, nullptr }));
    }
  };
  auto * timing = benchmark::RegisterBenchmark(name.c_str(), run);
  timing->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(1);
  if (slow)
  {
    timing->Repetitions(SlowRepetitions);
  }
}

void
AddRatio(const std::string & ours, const std::string & peer, double target, double scale)
{
  Ratios().push_back({ ours, peer, target, scale });
}
} // namespace ginterp::bench

int
main(int argc, char ** argv)
{
  // Interleaving spreads a drift in the machine's speed over both sides of each ratio. Later flags override these.
  std::string         defaults[]{ "--benchmark_repetitions=5",
                                  "--benchmark_min_time=0.2",
                                  "--benchmark_enable_random_interleaving=true" };
  std::vector<char *> arguments{ argv[0], defaults[0].data(), defaults[1].data(), defaults[2].data() };
  for (int i = 1; i < argc; ++i)
  {
    const std::string flag = "--target=";
    if (std::string(argv[i]).rfind(flag, 0) != 0)
    {
      arguments.push_back(argv[i]);
    }
    else if (!ginterp::bench::ForceTarget(argv[i] + flag.size()))
    {
      std::cerr << "This machine has no vector target called " << argv[i] + flag.size() << ".\n";
      return 2;
    }
  }
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data()))
  {
    return 2;
  }
  benchmark::AddCustomContext("vector target", hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
  // ITK's pool keeps the size that it has at its first use, which would otherwise be that of a one-thread timing.
  itk::MultiThreaderBase::New()->SetMaximumNumberOfThreads(2);
  ginterp::bench::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  return 0;
}
