#ifndef ginterp_benchmark_registration_Methods_h
#define ginterp_benchmark_registration_Methods_h

#include "benchmark/Scenes.h"
#include "ginterp/detail/Geometry.h"

#include <string>

/** Rigid registration by mean squares, with ITK's v4 classes. They are slow to compile, so this is their one user. */
namespace ginterp::bench
{
struct RegistrationMethod
{
  /** One of our kernels, or itk-linear or itk-bspline3. */
  std::string kernel;

  /** The interpolator's own gradient, or else the Gaussian-smoothed one. ITK's default is itk-linear, smoothed. */
  bool exact{};
};

/** Two images and the map from the points of one to those of the other. The origin is their centre. Their spacing
 * makes a step of the optimizer move the voxels about as far in an angle as in a shift, so it needs no scales. */
struct ImagePair
{
  FloatVolume::Pointer fixed;
  FloatVolume::Pointer moving;
  detail::Affine       truth;

  /** The RMS distance between the truth and `found` over the fixed image, in voxels. */
  double
  ErrorOf(const detail::Affine & found) const;
};

enum class Schedule
{
  /** Two levels of exactly 30 iterations, on a tenth of the voxels: the same work for every method. */
  FixedWork,

  /** One level, on every voxel, until the step is below 0.0002 voxel. */
  Converge
};

detail::Affine
Register(const ImagePair & pair, const RegistrationMethod & method, Schedule schedule);

/** The metric's values at the given shifts along axis 0, in voxels. */
std::vector<double>
MetricAtShifts(const ImagePair & pair, const std::string & kernel, const std::vector<double> & shifts);
} // namespace ginterp::bench

#endif
