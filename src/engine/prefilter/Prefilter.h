#ifndef ginterp_engine_prefilter_Prefilter_h
#define ginterp_engine_prefilter_Prefilter_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/prefilter/Model.h"

#include <optional>

namespace ginterp::detail
{
/** The effect that a distant sample may have on a coefficient and still be ignored, relative to the range. */
constexpr double
HorizonTolerance(ScalarType coefficientType)
{
  return coefficientType == ScalarType::Float32 ? 1e-7 : 1e-15;
}

enum class Prefiltered : std::uint8_t
{
  Finite,
  Filled,    // some samples were not finite, and the model lets them spoil nothing
  Spoiled,   // some coefficients stand for samples that are not finite
  Overflowed // the coefficients do not fit their type
};

/** Writes the coefficients of `samples` to `coefficients`, and those of the extended image to `margin` further
 * elements on both sides of each axis.
 *
 * `coefficients` has the box and channels of `samples`, float or double elements, and stride 1 along axis 0.
 * Samples that are not finite, or are zero in `mask`, are replaced from their neighbours first. With
 * Model::spoilsSupport, the former then get NaN as their own coefficient, so that they spoil that and no more. */
[[nodiscard]] Prefiltered
Prefilter(const InputBuffer &                samples,
          const std::optional<InputBuffer> & mask,
          const Model &                      model,
          const OutputBuffer &               coefficients,
          const Index &                      margin,
          const Executor &                   executor);

/** Throws the Error for coefficients that overflow. */
[[noreturn]] void
RefuseOverflow();
} // namespace ginterp::detail

#endif
