#include "support/PlainInterpolator.h"
#include "support/VtkImages.h"

#include <gtest/gtest.h>
#include <vtkCamera.h>
#include <vtkImageProperty.h>
#include <vtkImageResliceMapper.h>
#include <vtkImageSlice.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

#include <cstdlib>

namespace ginterp::test
{
namespace
{
TEST(VtkMapper, DrawsTheInterpolantUpToTheEdge)
{
  if (std::getenv("DISPLAY") == nullptr)
  {
    GTEST_SKIP() << "Rendering needs a display; the test vtk-rendering provides one if xvfb-run is installed.";
  }
  constexpr int side = 8;
  constexpr int zoom = 6;
  const auto    samples = Noise<double>(Shape(side, side, 5));

  const vtkNew<vtkImageResliceMapper> mapper;
  mapper->SetInputData(ToVtk(samples));
  mapper->SetInterpolator(InterpolatorOf());
  mapper->SliceAtFocalPointOn();
  mapper->SliceFacesCameraOn();
  mapper->BorderOn();
  mapper->AutoAdjustImageQualityOff();
  const vtkNew<vtkImageSlice> slice;
  slice->SetMapper(mapper);
  slice->GetProperty()->SetColorLevel(0.5);
  slice->GetProperty()->SetColorWindow(2);

  const vtkNew<vtkRenderer> renderer;
  renderer->AddViewProp(slice);
  vtkCamera * camera = renderer->GetActiveCamera();
  camera->ParallelProjectionOn();
  camera->SetParallelScale(side / 2.0);
  camera->SetFocalPoint(3.5, 3.5, 2.3);
  camera->SetPosition(3.5, 3.5, 20);
  const vtkNew<vtkRenderWindow> window;
  window->SetOffScreenRendering(true);
  window->SetMultiSamples(0);
  window->SetSize(side * zoom, side * zoom);
  window->AddRenderer(renderer);
  window->Render();
  const vtkNew<vtkUnsignedCharArray> screen;
  window->GetPixelData(0, 0, side * zoom - 1, side * zoom - 1, 1, screen);

  const PlainInterpolator plain(samples, {});
  const auto              position = [](int pixel) { return (pixel + 0.5) / zoom - 0.5; };
  for (int i = 0; i < side * zoom * side * zoom; ++i)
  {
    const double value = plain({ position(i % (side * zoom)), position(i / (side * zoom)), 2.3, 0 });
    ASSERT_NEAR(screen->GetComponent(i, 0), 255 * (value + 0.5) / 2, 1.5) << "pixel " << i; // of 255 grey levels
  }
}
} // namespace
} // namespace ginterp::test
