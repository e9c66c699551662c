#ifndef ginterp_test_engine_Routes_h
#define ginterp_test_engine_Routes_h

#include "support/Volume.h"

#include <limits>

namespace ginterp::test
{
constexpr float NaN = std::numeric_limits<float>::quiet_NaN();
constexpr float Infinity = std::numeric_limits<float>::infinity();

/** The job's result axis by axis, as a shift or a scale runs, once the general warp is seen to agree. */
template <typename TOutput, typename TInput>
Volume<TOutput>
OnBothRoutes(const ResampleJob & job, const Volume<TInput> & input)
{
  Volume<TOutput>       output = Resampled<TOutput>(job, input);
  const Volume<TOutput> warped = Resampled<TOutput>(PixelByPixel(job), input);
  const auto            agree = [](double a, double b) {
    return std::isfinite(a) ? std::abs(a - b) <= 1e-5 * std::max(1.0, std::abs(a)) : !std::isfinite(b);
  };
  EXPECT_TRUE(std::equal(output.values.begin(), output.values.end(), warped.values.begin(), agree));
  return output;
}

} // namespace ginterp::test

#endif
