#ifndef ginterp_benchmark_registration_Methods_h
#define ginterp_benchmark_registration_Methods_h

#include "benchmark/Scenes.h"
#include "ginterp/detail/geometry/Mapping.h"

#include <string>

/** Registrations with ITK's v4 classes. They are slow to compile, so this is their one user. */
namespace ginterp::bench
{
constexpr const char * MetricNames[]{ "mean-squares", "correlation", "mattes", "neighbourhood" };

struct RegistrationMethod
{
  /** One of MetricNames, or neighbourhood-4 for that radius. */
  std::string metric;

  /** itk or ours for the metric's class with its defaults. Then perhaps -linear for ITK's interpolator, -differences
   * for that with central differences, or -helper for UseMovingInterpolator. */
  std::string setup;

  /** For ours, if not the default. */
  std::string kernel{};
};

/** Two images and the map from the points of one to those of the other. The origin is their centre. Their spacing
 * makes a step of the optimizer move the voxels about as far in an angle as in a shift, so it needs no scales. */
struct ImagePair
{
  FloatVolume::Pointer fixed;
  FloatVolume::Pointer moving;
  detail::Mapping      truth;

  /** The RMS distance between the truth and `found`, in voxels, where the fixed image is brighter than its mean. */
  double
  ErrorOf(const Transform3 & found) const;
};

/** Rigid, in one level and on every voxel, until the step is below 0.0002 voxel. */
Transform3::ConstPointer
RegisterUntilConverged(const ImagePair & pair, const RegistrationMethod & method);

/** The next three run a fixed number of iterations, so that every method does the same work. */
Transform3::ConstPointer
RegisterRigidThenAffine(const ImagePair & pair, const RegistrationMethod & method, double share);

Transform3::ConstPointer
RegisterBSpline(const ImagePair & pair, const RegistrationMethod & method);

Transform3::ConstPointer
RegisterSyN(const ImagePair & pair, const RegistrationMethod & method);

/** Initialises a metric under an affine transform, and finds its value and derivative so many times. */
void
EvaluateMetric(const ImagePair & pair, const RegistrationMethod & method, int count);

/** The mean squares at the given shifts along axis 0, in voxels. */
std::vector<double>
MetricAtShifts(const ImagePair & pair, const std::string & kernel, const std::vector<double> & shifts);
} // namespace ginterp::bench

#endif
