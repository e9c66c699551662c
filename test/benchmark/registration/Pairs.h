#ifndef ginterp_benchmark_registration_Pairs_h
#define ginterp_benchmark_registration_Pairs_h

#include "benchmark/registration/Methods.h"

/** Pairs of images with a known motion, made without any interpolation kernel. Voxels count as cubes. */
namespace ginterp::bench
{
using Triple = std::array<double, 3>;

/** `size` voxels around the scan's centre, each the mean of factor^3, moved by `offset` voxels of the scan. */
FloatVolume::Pointer
Decimated(const FloatVolume &             scan,
          const FloatVolume::SizeType &   size,
          int                             factor = 1,
          const FloatVolume::OffsetType & offset = {});

/** Moves a scan of odd size by DFT shifts of its lines: three shears for each angle, in radians, and `shift`, in
 * voxels. A `wave` of that many voxels bends each axis by one period of a sine. The DFT is periodic, so the scan's rim
 * is faded first, and the fixed image leaves it out. */
ImagePair
MovedByDft(const FloatVolume & scan, const Triple & angles, const Triple & shift, double wave = 0);

/** Decimates a fine scan twice, `offset` fine voxels apart, so the pair has the aliasing of thick voxels. */
ImagePair
MovedByDecimation(const FloatVolume &             fine,
                  const FloatVolume::SizeType &   size,
                  int                             factor,
                  const FloatVolume::OffsetType & offset);

/** Adds white Gaussian noise to both images. Its deviation is `share` of the moving image's largest value. */
void
AddNoise(ImagePair & pair, double share, unsigned int seed);
} // namespace ginterp::bench

#endif
