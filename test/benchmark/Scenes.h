#ifndef ginterp_benchmark_Scenes_h
#define ginterp_benchmark_Scenes_h

#include "itkImage.h"
#include "itkTransform.h"

/** The images and transforms that the timings share. */
namespace ginterp::bench
{
using FloatVolume = itk::Image<float, 3>;
using ShortVolume = itk::Image<short, 3>;
using FloatPicture = itk::Image<float, 2>;
using Transform3 = itk::Transform<double, 3, 3>;

FloatVolume::Pointer
ReadVolume(const std::string & path);

/** ch2.nii.gz of mricron-data: a T1 brain of 181 x 217 x 181 voxels. */
const FloatVolume *
Brain();

/** inia19-t1-brain.nii.gz: a macaque's brain of 168 x 206 x 128 voxels, on a background of zeros. */
const FloatVolume *
Macaque();

/** The brain, enlarged to 512 x 512 x `slices` in 16 bits like a CT scan. */
ShortVolume::Pointer
EnlargedBrain(unsigned int slices);

/** The brain, enlarged to ten times its voxels. */
const FloatVolume *
TenfoldBrain();

/** The brain's middle slice, enlarged to 2048 x 2048. */
const FloatPicture *
EnlargedSlice();

/** A rotation about the image's centre, by Euler angles in radians. */
Transform3::Pointer
Rotation(const itk::ImageBase<3> & image, double x = 0.1, double y = 0.15, double z = 0.2);
} // namespace ginterp::bench

#endif
