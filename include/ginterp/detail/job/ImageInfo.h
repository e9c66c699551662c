#ifndef ginterp_detail_job_ImageInfo_h
#define ginterp_detail_job_ImageInfo_h

#include "ginterp/detail/geometry/Geometry.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>

namespace ginterp::detail
{
enum class PixelKind : std::uint8_t
{
  Scalar, // or several channels of which nothing is known
  Colour,
  ComplexNumber,
  SpatialVector,
  CovariantVector,
  SymmetricTensor // the upper triangle, row by row, as in ITK
};

/** What holds the directions that go with a series of diffusion data. They are not turned with the picture. */
enum class Directions : std::uint8_t
{
  None,
  GradientsInSpace,   // in the header, as in NRRD
  GradientsAlongAxes, // in a file beside it, as FSL's .bvec
  FramesAlongAxes     // the frames are the components of FSL's vectors or tensors
};

/** An image without its pixels. */
struct ImageInfo
{
  unsigned int dimension{};
  Grid         grid;
  ScalarType   type{};
  PixelKind    kind{};
  std::int64_t channels{ 1 };

  /** Whether the last component is the opacity of the others. */
  bool hasAlpha{};

  /** Scalars of this value were not measured. They affect no other pixel, and the output has it where they lay. */
  std::optional<double> padding{};

  /** Whether its reals are known to hold no NaN and no infinity. */
  bool isFinite{};

  Directions directions{};
};
} // namespace ginterp::detail

#endif
