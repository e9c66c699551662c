// Runs vtkImageReslice with our interpolator, in pieces, on the float volume that frontends.py has put in the working
// folder.
#include "vtkGeneralizedImageInterpolator.h"

#include <nlohmann/json.hpp>
#include <vtkImageData.h>
#include <vtkImageDataStreamer.h>
#include <vtkImageReslice.h>
#include <vtkNew.h>
#include <vtkTransform.h>

#include <fstream>
#include <iostream>

namespace
{
std::streamsize
BytesOf(vtkImageData & image)
{
  return image.GetNumberOfPoints() * image.GetScalarSize();
}

void
Run(const nlohmann::json & job)
{
  const vtkNew<vtkImageData> input;
  input->SetDimensions(job["input"]["size"].get<std::vector<int>>().data());
  input->AllocateScalars(VTK_FLOAT, 1);
  std::ifstream("input.raw", std::ios::binary).read(static_cast<char *>(input->GetScalarPointer()), BytesOf(*input));

  const vtkNew<vtkGeneralizedImageInterpolator> interpolator;
  interpolator->SetKernel(ginterp::Kernel::FromName(job["kernel"][0].get<std::string>()));
  interpolator->SetBoundary(ginterp::BoundaryFromName(job["boundary"].get<std::string>()));
  interpolator->SetBounded(job.value("bounded", false));
  const vtkNew<vtkTransform> transform;
  transform->SetMatrix(job["matrix"].get<std::vector<double>>().data());

  const std::vector<int>        size = job["reference"]["size"];
  const vtkNew<vtkImageReslice> reslice;
  reslice->SetInputData(input);
  reslice->SetInterpolator(interpolator);
  reslice->SetResliceTransform(transform);
  reslice->SetOutputSpacing(1, 1, 1);
  reslice->SetOutputOrigin(0, 0, 0);
  reslice->SetOutputExtent(0, size[0] - 1, 0, size[1] - 1, 0, size[2] - 1);

  const vtkNew<vtkImageDataStreamer> streamer;
  streamer->SetInputConnection(reslice->GetOutputPort());
  streamer->SetNumberOfStreamDivisions(2);
  streamer->Update();
  vtkImageData & output = *streamer->GetOutput();
  std::ofstream("output.raw", std::ios::binary).write(static_cast<char *>(output.GetScalarPointer()), BytesOf(output));
}
} // namespace

int
main()
try
{
  Run(nlohmann::json::parse(std::ifstream("job.json")));
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
