#ifndef ginterp_vtk_Views_h
#define ginterp_vtk_Views_h


#include <vtkDataArray.h>

#include "ginterp/detail/job/Plan.h"

/** VTK's types as the engine's. */
namespace ginterp::vtk
{
/** Throws an Error for bits and for anything that is no number. */
detail::ScalarType
ScalarTypeOf(int vtkType);

/** A box of the extent's size that starts at 0, so that moving the extent does not outdate coefficients. */
detail::Box
BoxOf(const int extent[6]);

/** Throws an Error unless the array holds one tuple for each index of the box. */
detail::OutputBuffer
BufferOf(vtkDataArray & scalars, const detail::Box & box);

detail::Model
ModelOf(const Kernel & kernel, Boundary boundary);

/** The request to read or filter such samples with this model. VTK's images have three axes. */
detail::Request
RequestFor(detail::Product product, const detail::InputBuffer & samples, const detail::Model & model);

/** It needs the samples no longer. `prepared` is null, or a reader of the same samples and model to share with. */
std::shared_ptr<const detail::Reader>
MakeReader(const detail::InputBuffer &                   samples,
           const detail::Model &                         model,
           bool                                          bounded,
           const std::shared_ptr<const detail::Reader> & prepared);

/** Runs the engine on vtkMultiThreader's default number of threads. */
detail::Executor
MakeExecutor(detail::Executor::Observer observer = {});

/** Calls `set` with the name, and reports what that throws as an error of the object. */
void
SetByName(vtkObject & object, const char * name, const std::function<void(const std::string &)> & set);
} // namespace ginterp::vtk

#endif
