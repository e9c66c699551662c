#include "benchmark/Harness.h"
#include "benchmark/ResizeScenes.h"
#include "benchmark/VtkScenes.h"

#include <vtkImageResize.h>

namespace ginterp::bench
{
namespace
{
void
AddResize(const std::string & scene, const itk::Size<3> & size, const std::string & ours)
{
  AddTiming(scene + "vtk-resize", [size] {
    return Work([size, brain = VtkBrain()] {
      const vtkNew<vtkImageResize> resize;
      resize->SetInputData(brain);
      resize->SetOutputDimensions(static_cast<int>(size[0]), static_cast<int>(size[1]), static_cast<int>(size[2]));
      resize->BorderOn();
      UseOneThread(*resize);
      resize->Update();
    });
  });
  AddRatio(scene + ours, scene + "vtk-resize", 1);
}

[[maybe_unused]] const bool VtkResizeRegistered = (AddResize("resize-up/", LargerBrain, "interpolation"),
                                                   AddResize("resize-down/", SmallerBrain, "least-squares"),
                                                   true);
} // namespace
} // namespace ginterp::bench
