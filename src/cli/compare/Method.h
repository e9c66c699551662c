#ifndef ginterp_cli_Method_h
#define ginterp_cli_Method_h

#include "ginterp/Kernel.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/geometry/Geometry.h"

#include <functional>
#include <optional>

namespace ginterp::cli
{
/** A way to resample: one of our kernels, or one of ITK's interpolators. */
struct Method
{
  std::string name;
  bool        fromItk{};
  int         taps{};

  /** Fills `output` from `input`, prefilter included, on the threads that UseThreads has set. Both are dense, have
   * the same box from index 0, and are 2-D in double or 3-D in float. `toInput` maps indices to indices. Outside the
   * input, `extend` continues the image, by mirroring or (ITK) with the nearest sample; otherwise the value is 0. */
  std::function<void(const detail::InputBuffer &  input,
                     const detail::Affine &       toInput,
                     bool                         extend,
                     const detail::OutputBuffer & output)>
    resample;

  /** The kernel that is the same function, unless this is ITK's windowed sinc. */
  std::optional<Kernel> kernel;

  /** Whether that kernel's values are held within the corners of their cells, which makes the method nonlinear. */
  bool bounded{};
};

constexpr int SincRadius = 3;

Method
MethodOf(const Kernel & kernel, bool bounded = false);

/** The name of the method that the others are measured against. */
constexpr const char * BaselineName = "ITK cubic B-spline";
constexpr const char * LinearName = "ITK linear";
constexpr const char * QuinticName = "ITK quintic B-spline";

/** ResampleImageFilter with ITK's nearest, linear, cubic and quintic B-spline, and perhaps windowed sinc. */
std::vector<Method>
ItkMethods(bool withSinc);
} // namespace ginterp::cli

#endif
