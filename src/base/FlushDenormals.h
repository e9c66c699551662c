#ifndef ginterp_base_FlushDenormals_h
#define ginterp_base_FlushDenormals_h

#if defined(__SSE__) || defined(_M_X64)
#  include <xmmintrin.h>
#  define GINTERP_HAS_MXCSR
#endif

namespace ginterp::detail
{
/** While it lives, this thread's denormal results become zero.
 *
 * Over a black background the prefilter's response decays through the denormals, and x86 takes over a hundred
 * cycles for each of them. */
class FlushDenormals
{
public:
  FlushDenormals(const FlushDenormals &) = delete;
  FlushDenormals &
  operator=(const FlushDenormals &) = delete;

#ifdef GINTERP_HAS_MXCSR
  FlushDenormals()
  {
    _mm_setcsr(m_Saved | _MM_FLUSH_ZERO_ON);
  }
  ~FlushDenormals()
  {
    _mm_setcsr(m_Saved);
  }

private:
  unsigned int m_Saved{ _mm_getcsr() };
#else
  FlushDenormals() {}
#endif
};
} // namespace ginterp::detail

#endif
