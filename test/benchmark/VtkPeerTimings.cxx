#include "benchmark/Harness.h"
#include "benchmark/Scenes.h"
#include "benchmark/VtkScenes.h"

namespace ginterp::bench
{
namespace
{
[[maybe_unused]] const bool VtkPeerRegistered = [] {
  AddTiming("rigid/vtk-keys", [] {
    return Work([brain = VtkBrain()] {
      const auto reslice = RigidReslice();
      reslice->SetInputData(brain);
      reslice->SetInterpolationModeToCubic();
      reslice->Update();
    });
  });
  AddTiming("rigid/vtk-bspline3", [] { return WithVtksBSpline(&RigidReslice); });
  AddRatio("rigid/omoms3", "rigid/vtk-bspline3", 10);
  AddRatio("rigid/omoms3", "rigid/vtk-keys");
  return true;
}();
} // namespace
} // namespace ginterp::bench
