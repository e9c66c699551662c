#ifndef ginterp_engine_sample_Alpha_h
#define ginterp_engine_sample_Alpha_h

#include "ginterp/detail/image/ValueRange.h"
#include "ginterp/detail/sample/Derivatives.h"

// Colours whose last channel is alpha. Each colour counts in proportion to its alpha, so hidden ones count for nothing.

namespace ginterp::detail
{
/** The pixels as `realType`, with each colour multiplied by its alpha. */
Pixels
Premultiplied(const InputBuffer & pixels, ScalarType realType);

/** The interpolated alpha up to which a pixel counts as transparent, and gets the colour 0. */
constexpr double
TransparentAlpha(ScalarType inputType, ScalarType outputType)
{
  constexpr double roundsToZero = 0.5;
  constexpr double roundOffOfIntegers = 1e-3; // in float, at values up to 65535
  constexpr double roundOffOfReals = 1e-6;    // at values up to 1
  if (IsInteger(outputType))
  {
    return roundsToZero;
  }
  return IsInteger(inputType) ? roundOffOfIntegers : roundOffOfReals;
}

inline double
DivideByAlpha(double premultiplied, double alpha, double transparent)
{
  return alpha <= transparent ? 0 : premultiplied / alpha;
}

/** The same with the derivatives, by the quotient rule. */
Jet
DivideByAlpha(const Jet & premultiplied, const Jet & alpha, double transparent);

/** Stores the colours of premultiplied pixels. `ranges` is empty, or holds each channel's results. */
void
StoreUnmultiplied(const InputBuffer &             premultiplied,
                  double                          transparent,
                  const std::vector<ValueRange> & ranges,
                  const OutputBuffer &            output);
} // namespace ginterp::detail

#endif
