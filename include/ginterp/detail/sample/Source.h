#ifndef ginterp_detail_sample_Source_h
#define ginterp_detail_sample_Source_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/image/ValueRange.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
/** The samples that are at hand, and what is known about them. Masks are uint8, and hold the samples' box. */
struct Source
{
  InputBuffer samples;

  /** Zero at the missing samples, which affect no value: those under the mask, and the padding. */
  std::optional<InputBuffer> known{};

  /** The caller's mask. A point whose nearest sample it hides gets the fill value. */
  std::optional<InputBuffer> mask{};

  /** Set if some samples are padding. A point whose nearest sample is one gets this value. */
  std::optional<double> padding{};

  /** Empty, or the range to keep each channel's values within. */
  std::vector<ValueRange> ranges{};

  /** The memory behind those views that are not the caller's. */
  std::vector<Pixels> storage{};
};
} // namespace ginterp::detail

#endif
