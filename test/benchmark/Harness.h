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

/** Adds a row to the table, shown if both timings ran: the peer's median over ours, against a target (0 for none). */
void
AddRatio(const std::string & ours, const std::string & peer, double target = 0);
} // namespace ginterp::bench

#endif
