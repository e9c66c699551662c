#ifndef ginterp_io_image_Rearranged_h
#define ginterp_io_image_Rearranged_h

#include "io/image/ImageFile.h"

namespace ginterp::io
{
/** Where an image's scalars lie among the dense pixels that a library reads, and what they stand for. */
struct Rearrangement
{
  detail::Index stride{};
  std::int64_t  channelStride{ 1 };

  /** value = slope * stored + intercept. */
  double slope{ 1 };
  double intercept{};

  /** The scalars before the first. */
  std::int64_t offset{};
};

/** The image that `header` describes, made from the pixels of `stored`. Scaled values become real numbers. */
std::unique_ptr<ImageReader>
Rearranged(std::unique_ptr<ImageReader> stored, ImageHeader header, const Rearrangement & rearrangement);

/** The series whose frames are the components of `stored`, which has at most three axes. */
std::unique_ptr<ImageReader>
WithComponentsAsFrames(std::unique_ptr<ImageReader> stored, double start = 0, double step = 1);

/** The type that holds scaled values of this type. */
ScalarType
ScaledTypeOf(ScalarType stored);
} // namespace ginterp::io

#endif
