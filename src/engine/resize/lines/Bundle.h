#ifndef ginterp_engine_resize_lines_Bundle_h
#define ginterp_engine_resize_lines_Bundle_h

#include "engine/resize/lines/BundleRoutines.h"
#include "ginterp/detail/image/ValueRange.h"

namespace ginterp::detail
{
/** Parallel lines in memory. Element k of line i is k * along + i * across scalars past `data`. */
template <typename TVoid>
struct Lines
{
  TVoid *      data;
  ScalarType   type;
  std::int64_t along;
  std::int64_t across;
};

/** Work space that holds lines side by side, so that vector lanes run across them, whichever way they lay in the
 * image. It serves one thread. */
template <typename TReal>
class Bundle
{
public:
  /** With room for `capacity` lines. The program must outlive it. */
  Bundle(const LineProgram & program, std::int64_t capacity);

  /** Starts on `count` lines. Their samples come next, through Load or SamplesFrom. */
  void
  Start(std::int64_t count);

  void
  Load(const Lines<const void> & source);

  /** Where to write the samples from the given one on, seen as one line for each sample. */
  Lines<void>
  SamplesFrom(std::int64_t sample) const
  {
    return { m_Samples + sample * m_Pitch, ScalarTypeOf<TReal>(), 1, m_Pitch };
  }

  /** Runs the program, and holds the results within `range`, if given.
   * Returns false, and writes nothing, if a recursion met a value that is not finite. */
  [[nodiscard]] bool
  Finish(const Lines<void> & target, const ValueRange * range);

private:
  /** Runs the step's recursion, if it has one, from m_Lines to `lines`. */
  bool
  Recurse(const LineStep & step, TReal * lines);

  /** Applies the analysis's rows to m_Lines. */
  void
  ComputeProducts();

  void
  Store(const TReal * results, const Span & rows, const Lines<void> & target) const;

  const LineProgram &         m_Program;
  const LineRoutines<TReal>   m_Recursions{ SelectLineRoutines<TReal>() };
  const BundleRoutines<TReal> m_Routines{ SelectBundleRoutines<TReal>() };

  std::int64_t        m_Pitch;
  AlignedArray<TReal> m_Storage;
  TReal *             m_Samples;
  TReal *             m_Products;
  TReal *             m_Results;

  TReal * m_Staging;
  TReal * m_Scratch;


  std::int64_t m_Count{};
  std::int64_t m_Width{}; // m_Count, in whole strips if the lines are here
  std::int64_t m_ClearedWidth{};

  /** What the next step reads: the work space, or the image itself. */
  const TReal * m_Lines{};
  std::int64_t  m_LinesPitch{};
};
} // namespace ginterp::detail

#endif
