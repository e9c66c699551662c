#include "vtk/Views.h"

#include <vtkMultiThreader.h>
#include <vtkNew.h>

#include <algorithm>

namespace ginterp::vtk
{
detail::ScalarType
ScalarTypeOf(int vtkType)
{
  switch (vtkType)
  {
    vtkTemplateMacro(return detail::ScalarTypeOf<VTK_TT>()); // NOLINT(bugprone-branch-clone)
    default:
      throw Error("The scalars must be integers, float or double; cast the image first.");
  }
}

detail::Box
BoxOf(const int extent[6])
{
  detail::Box box;
  for (int axis = 0; axis < 3; ++axis)
  {
    box.size[axis] = std::max<std::int64_t>(std::int64_t{ extent[2 * axis + 1] } - extent[2 * axis] + 1, 0);
  }
  return box;
}

detail::OutputBuffer
BufferOf(vtkDataArray & scalars, const detail::Box & box)
{
  if (box.Count() == 0 || scalars.GetNumberOfTuples() < box.Count())
  {
    throw Error("The image is empty, or has fewer scalars than its extent needs.");
  }
  const detail::ScalarType type = ScalarTypeOf(scalars.GetDataType());
  return detail::OutputBuffer::Dense(scalars.GetVoidPointer(0), type, box, scalars.GetNumberOfComponents());
}

detail::Model
ModelOf(const Kernel & kernel, Boundary boundary)
{
  return { { kernel, kernel, kernel, kernel }, boundary };
}

detail::Request
RequestFor(detail::Product product, const detail::InputBuffer & samples, const detail::Model & model)
{
  detail::Request request;
  request.product = product;
  request.conventions.allowsSingular = true;
  request.conventions.samplesStay = false;
  request.input = { 3, { samples.box }, samples.type, detail::PixelKind::Scalar, samples.channels };
  request.kernels = { model.kernels[0], model.kernels[1], model.kernels[2] };
  request.boundary = model.boundary;
  return request;
}

std::shared_ptr<const detail::Reader>
MakeReader(const detail::InputBuffer &                   samples,
           const detail::Model &                         model,
           bool                                          bounded,
           const std::shared_ptr<const detail::Reader> & prepared)
{
  detail::Request request = RequestFor(detail::Product::Function, samples, model);
  request.bounded = bounded;
  request.prepared = prepared;
  return Resolve(request).MakeReader(samples, std::nullopt, MakeExecutor());
}

detail::Executor
MakeExecutor(detail::Executor::Observer observer)
{
  const auto launch = [](std::int64_t limit, std::function<void()> worker) {
    const vtkNew<vtkMultiThreader> threader;
    threader->SetNumberOfThreads(static_cast<int>(std::min<std::int64_t>(limit, threader->GetNumberOfThreads())));
    threader->SetSingleMethod(
      [](void * info) -> VTK_THREAD_RETURN_TYPE {
        (*static_cast<std::function<void()> *>(static_cast<vtkMultiThreader::ThreadInfo *>(info)->UserData))();
        return VTK_THREAD_RETURN_VALUE;
      },
      &worker);
    threader->SingleMethodExecute();
  };
  return detail::Executor(launch, std::move(observer));
}

void
SetByName(vtkObject & object, const char * name, const std::function<void(const std::string &)> & set)
{
  try
  {
    set(name != nullptr ? name : "");
  }
  catch (const std::exception & error)
  {
    vtkObject * const reporter = &object;
    vtkErrorWithObjectMacro(reporter, << error.what());
  }
}
} // namespace ginterp::vtk
