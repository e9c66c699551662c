#include "benchmark/Harness.h"
#include "benchmark/VtkScenes.h"
#include "vtkGeneralizedImageInterpolator.h"

#include <vtkMultiThreader.h>

namespace ginterp::bench
{
namespace
{
vtkSmartPointer<vtkImageReslice>
ShiftedReslice()
{
  auto reslice = RigidReslice();
  reslice->SetResliceAxesDirectionCosines(1, 0, 0, 0, 1, 0, 0, 0, 1);
  reslice->SetResliceAxesOrigin(0.3, 0.4, 0.2);
  return reslice;
}

Work
WithOurInterpolator(vtkSmartPointer<vtkImageReslice> (*makeReslice)())
{
  vtkMultiThreader::SetGlobalDefaultNumberOfThreads(1); // for the prefilter
  return [brain = VtkBrain(), makeReslice] {
    const auto reslice = makeReslice();
    reslice->SetInputData(brain);
    reslice->SetInterpolator(vtkNew<vtkGeneralizedImageInterpolator>());
    reslice->Update();
  };
}

[[maybe_unused]] const bool VtkRegistered = [] {
  AddTiming("rigid/vtk-omoms3", [] { return WithOurInterpolator(&RigidReslice); });
  AddTiming("shift/vtk-omoms3", [] { return WithOurInterpolator(&ShiftedReslice); });
  AddTiming("shift/vtk-bspline3", [] { return WithVtksBSpline(&ShiftedReslice); });
  AddRatio("rigid/vtk-omoms3", "rigid/vtk-bspline3", 2);
  AddRatio("rigid/vtk-omoms3", "rigid/vtk-keys");
  AddRatio("shift/vtk-omoms3", "shift/vtk-bspline3");
  return true;
}();
} // namespace
} // namespace ginterp::bench
