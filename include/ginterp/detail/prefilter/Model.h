#ifndef ginterp_detail_prefilter_Model_h
#define ginterp_detail_prefilter_Model_h

#include "ginterp/Boundary.h"
#include "ginterp/Kernel.h"
#include "ginterp/detail/image/Box.h"

namespace ginterp::detail
{
/** What turns samples into a continuous function. */
struct Model
{
  std::array<Kernel, MaximumDimension> kernels;
  Boundary                             boundary{ Boundary::Mirror };

  /** Use double coefficients even where the pixel type and the kernel would do with float. */
  bool doublePrecision{};

  /** The samples are coefficients already, so that no prefilter runs. */
  bool prefiltered{};

  /** For a mirrored B-spline in double: cut the sum that starts each recursion off at 1e-10, as ITK does. */
  bool truncatesStart{};

  /** Whether a user has set the kernels, be it to the default. It changes no value. */
  bool kernelsChosen{};

  bool
  NeedsPrefilter(unsigned int axis) const
  {
    return !prefiltered && !kernels[axis].IsInterpolating();
  }

  bool
  operator==(const Model & other) const
  {
    return kernels == other.kernels && boundary == other.boundary && doublePrecision == other.doublePrecision &&
           prefiltered == other.prefiltered && truncatesStart == other.truncatesStart;
  }
};
} // namespace ginterp::detail

#endif
