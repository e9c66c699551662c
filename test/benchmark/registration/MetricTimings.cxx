#include "benchmark/Harness.h"
#include "benchmark/registration/Pairs.h"

#include <iostream>

namespace ginterp::bench
{
namespace
{
const FloatVolume &
Macaque()
{
  static const auto scan = ReadVolume(GINTERP_MRI_DIR "/inia19-t1-brain.nii.gz");
  return *scan;
}

ImagePair
WithNoise(ImagePair pair)
{
  AddNoise(pair, 0.02, 1);
  return pair;
}

const ImagePair &
TurnedPair()
{
  static const auto pair =
    WithNoise(MovedByDft(*Decimated(Macaque(), { { 127, 159, 127 } }), { 0.05, -0.03, 0.07 }, { 2.3, -1.7, 1.4 }));
  return pair;
}

const ImagePair &
BentPair()
{
  static const auto pair =
    WithNoise(MovedByDft(*Decimated(Macaque(), { { 83, 101, 63 } }, 2), {}, { 0.3, -0.2, 0.4 }, 1));
  return pair;
}

void
AddEvaluations(const std::string & metric)
{
  // A metric is initialised once a level, so its prefilter and gradient image serve several evaluations.
  const std::string scene = "metric/" + metric + "/";
  const bool        slow = metric == "neighbourhood";
  for (const std::string setup : { "itk", "ours", "ours-linear", "ours-differences", "ours-helper" })
  {
    AddSlowTiming(scene + setup, [=] {
      return [=, &pair = TurnedPair()] { EvaluateMetric(pair, { metric, setup }, slow ? 1 : 5); };
    });
    if (setup != "itk")
    {
      AddRatio(scene + setup, scene + "itk", setup == "ours-helper" ? 0 : (slow ? 5 : 8));
    }
  }
}

/** Prints the error, since a time means nothing without it. */
template <typename TRegister, typename... TArguments>
void
AddRegistration(const std::string & name,
                const std::string & metric,
                double              target,
                const ImagePair & (*getPair)(),
                TRegister run,
                TArguments... arguments)
{
  const std::string scene = "register/" + name + "/";
  for (const std::string setup : { "itk", "ours" })
  {
    AddSlowTiming(scene + setup, [=] {
      return [=, &pair = getPair()] {
        std::cout << scene << setup << " ends " << pair.ErrorOf(*run(pair, { metric, setup }, arguments...))
                  << " voxels from the truth\n";
      };
    });
  }
  AddRatio(scene + "ours", scene + "itk", target);
}

[[maybe_unused]] const bool MetricRegistered = [] {
  std::for_each(std::begin(MetricNames), std::end(MetricNames), AddEvaluations);
  AddRegistration("affine", "mattes", 5, TurnedPair, RegisterRigidThenAffine, 1.0);
  AddRegistration("affine-sampled", "mattes", 5, TurnedPair, RegisterRigidThenAffine, 0.25);
  AddRegistration("bspline", "mean-squares", 3, BentPair, RegisterBSpline);
  AddRegistration("syn", "neighbourhood", 5, BentPair, RegisterSyN);
  AddRegistration("syn-4", "neighbourhood-4", 5, BentPair, RegisterSyN);
  return true;
}();
} // namespace
} // namespace ginterp::bench
