#include "cli/compare/Method.h"


#include "itkAffineTransform.h"
#include "itkBSplineInterpolateImageFunction.h"
#include "ginterp/detail/itk/Executor.h"
#include "ginterp/detail/itk/Macros.h"
#include "ginterp/detail/job/Plan.h"
#include "itkNearestNeighborExtrapolateImageFunction.h"
#include "itkNearestNeighborInterpolateImageFunction.h"
#include "itkResampleImageFilter.h"
#include "itkWindowedSincInterpolateImageFunction.h"

namespace ginterp::cli
{
using detail::Affine;
using detail::InputBuffer;
using detail::OutputBuffer;

namespace
{
/** With it, the rows for ITK would time our engine. */
void
LeaveOutThePlugin()
{
  for (itk::ObjectFactoryBase * factory : itk::ObjectFactoryBase::GetRegisteredFactories())
  {
    if (itk::detail::NameContains(*factory, { "GeneralizedInterpolationFactory" }))
    {
      itk::ObjectFactoryBase::UnRegisterFactory(factory);
    }
  }
}

/** The windowed sinc, or else the spline with this many taps. */
template <typename TImage>
typename itk::InterpolateImageFunction<TImage>::Pointer
MakeInterpolator(int taps, bool sinc)
{
  if (sinc)
  {
    using Window = itk::Function::LanczosWindowFunction<SincRadius>;
    return itk::WindowedSincInterpolateImageFunction<TImage, SincRadius, Window>::New().GetPointer();
  }
  if (taps == 1)
  {
    return itk::NearestNeighborInterpolateImageFunction<TImage>::New().GetPointer();
  }
  if (taps == 2)
  {
    return itk::LinearInterpolateImageFunction<TImage>::New().GetPointer();
  }
  const auto spline = itk::BSplineInterpolateImageFunction<TImage>::New();
  spline->SetSplineOrder(taps - 1);
  return spline.GetPointer();
}

template <typename TPixel, unsigned int VDimension>
void
ResampleWithItk(int                  taps,
                bool                 sinc,
                const InputBuffer &  input,
                const Affine &       toInput,
                bool                 extend,
                const OutputBuffer & output)
{
  using Image = itk::Image<TPixel, VDimension>;
  using Transform = itk::AffineTransform<double, VDimension>;
  typename Image::SizeType       size;
  typename Transform::MatrixType matrix;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    size[axis] = input.box.size[axis];
    std::copy_n(toInput.matrix[axis].begin(), VDimension, matrix[axis]);
  }
  const auto transform = Transform::New();
  transform->SetMatrix(matrix);
  transform->SetOffset(toInput.offset.data());

  // ITK works on the same two buffers as our engine, so neither is charged for a copy.
  const auto image = Image::New();
  image->SetRegions(size);
  image->GetPixelContainer()->SetImportPointer(static_cast<TPixel *>(const_cast<void *>(input.data)),
                                               input.box.Count());

  const auto filter = itk::ResampleImageFilter<Image, Image>::New();
  filter->SetInput(image);
  filter->SetSize(size);
  filter->SetTransform(transform);
  filter->SetInterpolator(MakeInterpolator<Image>(taps, sinc));
  if (extend)
  {
    filter->SetExtrapolator(itk::NearestNeighborExtrapolateImageFunction<Image, double>::New());
  }
  filter->ReleaseDataBeforeUpdateFlagOff();
  filter->GetOutput()->GetPixelContainer()->SetImportPointer(static_cast<TPixel *>(output.data), output.box.Count());
  filter->Update();
  if (const TPixel * result = filter->GetOutput()->GetBufferPointer(); result != output.data)
  {
    std::copy_n(result, output.box.Count(), static_cast<TPixel *>(output.data));
  }
}

Method
ItkMethod(const std::string & name, int taps, bool sinc = false)
{
  LeaveOutThePlugin();
  return { name,
           true,
           taps,
           [=](const InputBuffer & input, const Affine & toInput, bool extend, const OutputBuffer & output) {
             const auto run = input.box.size[2] == 1 ? ResampleWithItk<double, 2> : ResampleWithItk<float, 3>;
             run(taps, sinc, input, toInput, extend, output);
           },
           sinc ? std::nullopt
                : std::optional(Kernel::FromName(taps == 1 ? "nearest" : "bspline" + std::to_string(taps - 1))) };
}
} // namespace

Method
MethodOf(const Kernel & kernel, bool bounded)
{
  const auto resample = [kernel, bounded](
                          const InputBuffer & input, const Affine & toInput, bool extend, const OutputBuffer & output) {
    detail::Request request;
    request.input = { detail::MaximumDimension, { input.box }, input.type, detail::PixelKind::Scalar, input.channels };
    request.conventions.hasGeometry = false;
    request.transforms = { { detail::Mapping(toInput), request.input.dimension } };
    request.kernels = { kernel };
    request.extend = extend;
    request.bounded = bounded;
    request.outputType = output.type;
    Resolve(request).Run(input, std::nullopt, output, itk::detail::MakeExecutor());
  };
  return { kernel.GetName() + (bounded ? ", bounded" : ""), false, kernel.GetSupport(), resample, kernel, bounded };
}

std::vector<Method>
ItkMethods(bool withSinc)
{
  std::vector<Method> methods{
    ItkMethod("ITK nearest", 1), ItkMethod(LinearName, 2), ItkMethod(BaselineName, 4), ItkMethod(QuinticName, 6)
  };
  if (withSinc)
  {
    methods.push_back(ItkMethod("ITK Lanczos sinc", 2 * SincRadius, true));
  }
  return methods;
}
} // namespace ginterp::cli
