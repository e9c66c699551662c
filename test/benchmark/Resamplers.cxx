#include "benchmark/Resamplers.h"

#include "itkGeneralizedResampleImageFilter.h"

#include "itkBSplineInterpolateImageFunction.h"
#include "itkNearestNeighborInterpolateImageFunction.h"

namespace ginterp::bench
{
namespace
{
template <typename TImage>
typename itk::ResampleImageFilter<TImage, TImage>::Pointer
MakeStockFilter(const std::string & method)
{
  const auto stock = itk::ResampleImageFilter<TImage, TImage>::New();
  if (method.rfind("itk-bspline", 0) == 0)
  {
    const auto spline = itk::BSplineInterpolateImageFunction<TImage>::New();
    spline->SetSplineOrder(method.back() - '0');
    stock->SetInterpolator(spline);
  }
  else if (method == "itk-nearest")
  {
    stock->SetInterpolator(itk::NearestNeighborInterpolateImageFunction<TImage>::New());
  }
  else if (method.rfind("stock-", 0) == 0)
  {
    const auto interpolator = itk::GeneralizedInterpolateImageFunction<TImage>::New();
    interpolator->SetKernel(Kernel::FromName(method.substr(method.find('-') + 1)));
    stock->SetInterpolator(interpolator);
  }
  return stock;
}
} // namespace

template <typename TImage>
Work
Resampling(const std::string &                                                            method,
           const TImage *                                                                 image,
           const itk::Transform<double, TImage::ImageDimension, TImage::ImageDimension> * transform)
{
  return [method, input = itk::SmartPointer<const TImage>(image), map = itk::SmartPointer(transform)] {
    const auto run = [&](const auto & filter) {
      filter->SetInput(input);
      filter->SetTransform(map);
      filter->SetOutputParametersFromImage(input);
      filter->Update();
    };
    if (method.find('-') != std::string::npos)
    {
      run(MakeStockFilter<TImage>(method));
      return;
    }
    const auto ours = itk::GeneralizedResampleImageFilter<TImage>::New();
    ours->SetKernel(Kernel::FromName(method == "bounded" ? "omoms3" : method));
    ours->SetBounded(method == "bounded");
    run(ours);
  };
}

template Work
Resampling(const std::string &, const FloatVolume *, const Transform3 *);
template Work
Resampling(const std::string &, const ShortVolume *, const Transform3 *);
template Work
Resampling(const std::string &, const FloatPicture *, const itk::Transform<double, 2, 2> *);
} // namespace ginterp::bench
