#ifndef ginterp_benchmark_Harness_h
#define ginterp_benchmark_Harness_h

#include <functional>
#include <string>

/** Timings, and the table of ratios between them that ends a run. Files register theirs from a static initialiser. */
namespace ginterp::bench
{
/** What is timed. It starts from the input's pixels and ends with freshly allocated output. */
using Work = std::function<void()>;

/** Registers `name`. `prepare` runs untimed before each repetition, with ITK's default thread count set to `threads`.
 */
void
AddTiming(const std::string & name, const std::function<Work()> & prepare, int threads = 1);

/** As AddTiming, with fewer runs, for work that takes many seconds. */
void
AddSlowTiming(const std::string & name, const std::function<Work()> & prepare);

/** Registers `name` as the time that `script`, a file in this folder, prints in seconds when it is given `name`.
 * The environment variable `python` holds the interpreter; without it, the timing is skipped. */
void
AddPythonTiming(const std::string & name, const std::string & python, const std::string & script, bool slow = false);

/** Adds a row to the table, shown if both timings ran: the peer's median over ours, its range over all pairs of
 * runs, and a target (0 for none). Ours does `scale` times the peer's work. */
void
AddRatio(const std::string & ours, const std::string & peer, double target = 0, double scale = 1);
} // namespace ginterp::bench

#endif
