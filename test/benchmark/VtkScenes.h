#ifndef ginterp_benchmark_VtkScenes_h
#define ginterp_benchmark_VtkScenes_h

#include "benchmark/Harness.h"
#include "benchmark/Scenes.h"

#include <vtkImageBSplineCoefficients.h>
#include <vtkImageBSplineInterpolator.h>
#include <vtkImageData.h>
#include <vtkImageReslice.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>

namespace ginterp::bench
{
/** A copy of Brain(), with origin 0 and spacing 1. */
inline vtkSmartPointer<vtkImageData>
VtkBrain()
{
  const auto size = Brain()->GetBufferedRegion().GetSize();
  auto       image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(static_cast<int>(size[0]), static_cast<int>(size[1]), static_cast<int>(size[2]));
  image->AllocateScalars(VTK_FLOAT, 1);
  std::copy_n(Brain()->GetBufferPointer(), image->GetNumberOfPoints(), static_cast<float *>(image->GetScalarPointer()));
  return image;
}

inline void
UseOneThread(vtkThreadedImageAlgorithm & filter)
{
  filter.SetEnableSMP(false);
  filter.SetNumberOfThreads(1);
}

/** A one-thread reslice of VtkBrain() onto its own grid, at the voxels where Rotation(*Brain()) samples it. */
inline vtkSmartPointer<vtkImageReslice>
RigidReslice()
{
  const auto moved = [rotation = Rotation(*Brain())](const itk::Index<3> & index) {
    return Brain()->TransformPhysicalPointToContinuousIndex<double>(
      rotation->TransformPoint(Brain()->TransformIndexToPhysicalPoint<double>(index)));
  };
  const vtkNew<vtkMatrix4x4> axes;
  for (int row = 0; row < 3; ++row)
  {
    axes->SetElement(row, 3, moved({})[row]);
    for (int column = 0; column < 3; ++column)
    {
      axes->SetElement(row, column, moved(itk::Index<3>::GetBasisIndex(column))[row] - moved({})[row]);
    }
  }
  const auto size = Brain()->GetBufferedRegion().GetUpperIndex();
  auto       reslice = vtkSmartPointer<vtkImageReslice>::New();
  reslice->SetResliceAxes(axes);
  reslice->SetOutputOrigin(0, 0, 0);
  reslice->SetOutputSpacing(1, 1, 1);
  reslice->SetOutputExtent(0, static_cast<int>(size[0]), 0, static_cast<int>(size[1]), 0, static_cast<int>(size[2]));
  UseOneThread(*reslice);
  return reslice;
}

/** VTK's own prefilter and cubic B-spline on VtkBrain(), on one thread. */
inline Work
WithVtksBSpline(vtkSmartPointer<vtkImageReslice> (*makeReslice)())
{
  return [brain = VtkBrain(), makeReslice] {
    const vtkNew<vtkImageBSplineCoefficients> prefilter;
    prefilter->SetInputData(brain);
    UseOneThread(*prefilter);
    const auto reslice = makeReslice();
    reslice->SetInputConnection(prefilter->GetOutputPort());
    reslice->SetInterpolator(vtkNew<vtkImageBSplineInterpolator>());
    reslice->Update();
  };
}
} // namespace ginterp::bench

#endif
