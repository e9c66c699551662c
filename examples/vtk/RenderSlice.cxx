// Renders an enlarged oblique slice off screen: on the left with linear interpolation, on the right with omoms3.
#include <vtkCamera.h>
#include <vtkGeneralizedImageInterpolator.h>
#include <vtkImageData.h>
#include <vtkImageProperty.h>
#include <vtkImageResliceMapper.h>
#include <vtkImageSlice.h>
#include <vtkNIFTIImageReader.h>
#include <vtkNew.h>
#include <vtkPNGWriter.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkWindowToImageFilter.h>

#include <iostream>

namespace
{
void
AddView(vtkRenderWindow * window, double left, vtkImageData * volume, vtkImageResliceMapper * mapper)
{
  mapper->SetInputData(volume);
  mapper->SliceFacesCameraOn();
  mapper->SliceAtFocalPointOn();
  const vtkNew<vtkImageSlice> slice;
  slice->SetMapper(mapper);
  const double * range = volume->GetScalarRange();
  slice->GetProperty()->SetColorWindow(0.5 * (range[1] - range[0]));
  slice->GetProperty()->SetColorLevel(range[0] + 0.3 * (range[1] - range[0]));

  const vtkNew<vtkRenderer> renderer;
  renderer->AddViewProp(slice);
  renderer->SetViewport(left, 0, left + 0.495, 1);
  const double * centre = volume->GetCenter();
  vtkCamera *    camera = renderer->GetActiveCamera();
  camera->SetFocalPoint(centre);
  camera->SetPosition(centre[0] + 500, centre[1] + 60, centre[2] + 40);
  camera->SetViewUp(0, 0, 1);
  camera->SetWindowCenter(-0.8, -1.2);
  camera->ParallelProjectionOn();
  camera->SetParallelScale(volume->GetLength() / 10);
  renderer->ResetCameraClippingRange();
  window->AddRenderer(renderer);
}
} // namespace

int
main(int argc, char * argv[])
{
  const vtkNew<vtkNIFTIImageReader> reader;
  if (argc != 3 || reader->CanReadFile(argv[1]) == 0)
  {
    std::cerr << "Usage: RenderSlice VOLUME.nii.gz PICTURE.png\n";
    return 2;
  }
  reader->SetFileName(argv[1]);
  reader->Update();

  const vtkNew<vtkGeneralizedImageInterpolator> interpolator;
  interpolator->SetKernel(ginterp::Kernel::FromName("omoms3"));
  const vtkNew<vtkImageResliceMapper> mapper;
  mapper->SetInterpolator(interpolator);

  const vtkNew<vtkRenderWindow> window;
  window->SetOffScreenRendering(true);
  window->SetSize(800, 400);
  AddView(window, 0, reader->GetOutput(), vtkNew<vtkImageResliceMapper>());
  AddView(window, 0.505, reader->GetOutput(), mapper);
  window->Render();

  const vtkNew<vtkWindowToImageFilter> picture;
  picture->SetInput(window);
  const vtkNew<vtkPNGWriter> writer;
  writer->SetInputConnection(picture->GetOutputPort());
  writer->SetFileName(argv[2]);
  writer->Write();
  return writer->GetErrorCode() == 0 ? 0 : 1;
}
