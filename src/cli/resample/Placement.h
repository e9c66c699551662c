#ifndef ginterp_cli_Placement_h
#define ginterp_cli_Placement_h

// From the flags that move the picture and choose its grid, to the engine's mapping and grid.

#include "base/Text.h"
#include "cli/Io.h"
#include "cli/resample/ResampleFile.h"
#include "ginterp/Error.h"
#include "io/image/ImageHeader.h"

namespace ginterp::cli
{
/** `values` with one entry for each of `dimension` axes, and `unused` for the others. */
template <typename T>
std::array<T, detail::MaximumDimension>
PerAxis(const char * flag, const std::vector<T> & values, unsigned int dimension, std::array<T, 4> unused)
{
  if (values.size() != 1 && values.size() != dimension)
  {
    throw Error(Concatenate(
      flag, " has ", values.size(), " values for a ", dimension, "-D image; give one for each axis, or one for all."));
  }
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    unused[axis] = values[values.size() == 1 ? 0 : axis];
  }
  return unused;
}

/** Where --rotate and --shift take each point of the input. */
detail::Affine
MotionOf(const ResampleOptions & options, const Grid & input, unsigned int dimension);

/** The grid that --spacing, --size or --fit ask for; otherwise `input`. */
Grid
DerivedGrid(const ResampleOptions & options,
            const Grid &            input,
            unsigned int            dimension,
            const detail::Mapping & toInput);

/** The first `dimension` axes of a reference image. Throws an Error if they are not its spatial axes. */
Grid
ReferenceGrid(const std::string & path, const ImageHeader & reference, unsigned int dimension);
} // namespace ginterp::cli

#endif
