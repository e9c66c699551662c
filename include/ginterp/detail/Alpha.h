#ifndef ginterp_detail_Alpha_h
#define ginterp_detail_Alpha_h

#include "ginterp/detail/Coefficients.h"
#include "ginterp/detail/ValueRange.h"

// Colours whose last channel is alpha. Each colour counts in proportion to its alpha, so hidden ones count for nothing.

namespace ginterp::detail
{
/** The pixels as `realType`, with each colour multiplied by its alpha. */
GINTERP_EXPORT Pixels
Premultiplied(const InputBuffer & pixels, ScalarType realType);

/** The interpolated alpha up to which a pixel counts as transparent, and gets the colour 0. */
constexpr double
TransparentAlpha(ScalarType inputType, ScalarType outputType)
{
  return IsInteger(outputType) ? 0.5 : (IsInteger(inputType) ? 1e-3 : 1e-6);
}

inline double
DivideByAlpha(double premultiplied, double alpha, double transparent)
{
  return alpha <= transparent ? 0 : premultiplied / alpha;
}

/** The same with the derivatives, by the quotient rule. */
GINTERP_EXPORT Jet
DivideByAlpha(const Jet & premultiplied, const Jet & alpha, double transparent);

/** Stores the colours of premultiplied pixels. `ranges` is empty, or holds each channel's results. */
GINTERP_EXPORT void
StoreUnmultiplied(const InputBuffer &             premultiplied,
                  double                          transparent,
                  const std::vector<ValueRange> & ranges,
                  const OutputBuffer &            output);
} // namespace ginterp::detail

#endif
