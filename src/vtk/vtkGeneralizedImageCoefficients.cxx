#include "vtkGeneralizedImageCoefficients.h"

#include "engine/prefilter/Survey.h"
#include "base/Text.h"
#include "ginterp/KernelFile.h"
#include "vtk/Provenance.h"
#include "vtk/Views.h"
#include "engine/prefilter/Coefficients.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <thread>
#include <utility>

namespace
{
using namespace ginterp::detail;
using Pipeline = vtkStreamingDemandDrivenPipeline;

struct Aborted
{};

int
OutputTypeOf(int inputType, const Box & box, const Model & model)
{
  const ScalarType type = CoefficientTypeOf(ginterp::vtk::ScalarTypeOf(inputType), box.size, PlaceholderFor(model));
  return type == ScalarType::Float32 ? VTK_FLOAT : VTK_DOUBLE;
}

void
Prefilter(vtkDataArray & samples, const Box & box, const Model & model, vtkDataArray & output, vtkAlgorithm & filter)
{
  // VTK's observers expect the thread that called Update.
  std::mutex mutex;
  double     done = 0;
  const auto report = [&, caller = std::this_thread::get_id()](double increment) {
    const std::lock_guard lock(mutex);
    done += increment;
    if (std::this_thread::get_id() == caller)
    {
      filter.UpdateProgress(done);
      if (filter.GetAbortExecute())
      {
        throw Aborted{};
      }
    }
  };
  using namespace ginterp::vtk;
  const InputBuffer  from = BufferOf(samples, box).ReadOnly();
  const OutputBuffer to = BufferOf(output, box);
  Request            request = RequestFor(Product::Coefficients, from, model);
  request.outputType = to.type;
  Resolve(request).Run(from, std::nullopt, to, MakeExecutor(report));
  Provenance::Attach(output, samples, box, model);
}
} // namespace

vtkStandardNewMacro(vtkGeneralizedImageCoefficients);

void
vtkGeneralizedImageCoefficients::PrintSelf(ostream & os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Kernel: " << this->Kernel << '\n' << indent << "Boundary: " << this->Boundary << '\n';
}

void
vtkGeneralizedImageCoefficients::SetKernel(const ginterp::Kernel & kernel)
{
  if (std::exchange(this->Kernel, kernel) != kernel)
  {
    this->Modified();
  }
}

void
vtkGeneralizedImageCoefficients::SetKernel(const char * nameOrFile)
{
  ginterp::vtk::SetByName(
    *this, nameOrFile, [this](auto name) { this->SetKernel(ginterp::KernelFromNameOrFile(name)); });
}

void
vtkGeneralizedImageCoefficients::SetBoundary(const char * name)
{
  ginterp::vtk::SetByName(*this, name, [this](auto text) { this->SetBoundary(ginterp::BoundaryFromName(text)); });
}

std::string
vtkGeneralizedImageCoefficients::GetKernelName() const
{
  return this->Kernel.GetName();
}

std::string
vtkGeneralizedImageCoefficients::GetBoundaryName() const
{
  return ginterp::Concatenate(this->Boundary);
}

void
vtkGeneralizedImageCoefficients::SetBoundary(ginterp::Boundary boundary)
{
  if (std::exchange(this->Boundary, boundary) != boundary)
  {
    this->Modified();
  }
}

int
vtkGeneralizedImageCoefficients::RequestInformation(vtkInformation *,
                                                    vtkInformationVector ** inputs,
                                                    vtkInformationVector *  outputs)
{
  vtkInformation * input = inputs[0]->GetInformationObject(0);
  try
  {
    const Box box = ginterp::vtk::BoxOf(input->Get(Pipeline::WHOLE_EXTENT()));
    const int type =
      OutputTypeOf(vtkImageData::GetScalarType(input), box, ginterp::vtk::ModelOf(this->Kernel, this->Boundary));
    vtkDataObject::SetPointDataActiveScalarInfo(
      outputs->GetInformationObject(0), type, vtkImageData::GetNumberOfScalarComponents(input));
    return 1;
  }
  catch (const std::exception & error)
  {
    vtkErrorMacro(<< error.what());
    return 0;
  }
}

int
vtkGeneralizedImageCoefficients::RequestUpdateExtent(vtkInformation *,
                                                     vtkInformationVector ** inputs,
                                                     vtkInformationVector *)
{
  // Everything, once: a viewer that moves through the volume then never waits for the prefilter again.
  vtkInformation * input = inputs[0]->GetInformationObject(0);
  input->Set(Pipeline::UPDATE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
  return 1;
}

int
vtkGeneralizedImageCoefficients::RequestData(vtkInformation *,
                                             vtkInformationVector ** inputs,
                                             vtkInformationVector *  outputs)
{
  vtkImageData * input = vtkImageData::GetData(inputs[0]);
  vtkImageData * output = vtkImageData::GetData(outputs);
  vtkDataArray * samples = input->GetPointData()->GetScalars();
  try
  {
    if (samples == nullptr)
    {
      throw ginterp::Error("The input has no scalars.");
    }
    const Box   box = ginterp::vtk::BoxOf(input->GetExtent());
    const Model model = ginterp::vtk::ModelOf(this->Kernel, this->Boundary);
    if (const auto * provenance = ginterp::vtk::Provenance::Of(*samples, box))
    {
      samples = &provenance->GetSamples();
    }
    output->CopyStructure(input);
    output->AllocateScalars(OutputTypeOf(samples->GetDataType(), box, model), samples->GetNumberOfComponents());
    Prefilter(*samples, box, model, *output->GetPointData()->GetScalars(), *this);
    return 1;
  }
  catch (const Aborted &)
  {
    output->Initialize();
    return 1;
  }
  catch (const std::exception & error)
  {
    output->Initialize();
    vtkErrorMacro(<< error.what());
    return 0;
  }
}
