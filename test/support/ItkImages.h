#ifndef ginterp_test_ItkImages_h
#define ginterp_test_ItkImages_h

#include "support/Checks.h"

#include "itkAffineTransform.h"
#include "itkImage.h"
#include "itkOutputWindow.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace ginterp::test
{
/** Seeded uniform noise in [0, range), in every component. */
template <typename TImage>
typename TImage::Pointer
NoiseImage(const typename TImage::RegionType & region, double range = 1, unsigned int vectorLength = 1)
{
  using Component = typename itk::NumericTraits<typename TImage::PixelType>::ValueType;
  auto image = TImage::New();
  image->SetRegions(region);
  image->SetNumberOfComponentsPerPixel(vectorLength);
  image->Allocate();
  std::mt19937 random(1);
  std::generate_n(reinterpret_cast<Component *>(image->GetBufferPointer()),
                  region.GetNumberOfPixels() * image->GetNumberOfComponentsPerPixel(),
                  [&] { return static_cast<Component>(std::uniform_real_distribution<double>(0, range)(random)); });
  return image;
}

/** A turn by `angle` in each plane of neighbouring axes, about the image's centre. */
template <unsigned int VDimension>
typename itk::AffineTransform<double, VDimension>::Pointer
TurnAboutCentre(const itk::ImageBase<VDimension> & image, double angle)
{
  itk::ContinuousIndex<double, VDimension> middle;
  const auto &                             region = image.GetLargestPossibleRegion();
  auto                                     turn = itk::AffineTransform<double, VDimension>::New();
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    middle[axis] = static_cast<double>(region.GetIndex(axis) + region.GetUpperIndex()[axis]) / 2;
  }
  for (unsigned int axis = 1; axis < VDimension; ++axis)
  {
    turn->Rotate(axis - 1, axis, angle);
  }
  turn->SetCenter(image.template TransformContinuousIndexToPhysicalPoint<double>(middle));
  return turn;
}

/** Gives the image an anisotropic spacing, an origin and a turned direction. */
template <unsigned int VDimension>
void
MakeOblique(itk::ImageBase<VDimension> & image)
{
  const double spacing[]{ 0.7, 1.3, 2.1, 1.1 };
  const double origin[]{ -11.5, 4.2, 30, 1 };
  image.SetSpacing(spacing);
  image.SetOrigin(origin);
  image.SetDirection(TurnAboutCentre(image, 0.4)->GetMatrix());
}

/** Small, oblique, anisotropic noise whose indices do not start at 0. */
inline itk::Image<double, 3>::Pointer
ObliqueVolume()
{
  auto volume = NoiseImage<itk::Image<double, 3>>({ { { 3, -5, 100 } }, { { 11, 9, 8 } } });
  MakeOblique(*volume);
  return volume;
}

/** `value`, held within the range of the samples at the corners of the cell of `index`, which lies inside the image. */
template <typename TImage, typename TIndex>
double
WithinCorners(double value, const TImage & image, const TIndex & index)
{
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (unsigned int corner = 0; corner < (1U << TImage::ImageDimension); ++corner)
  {
    typename TImage::IndexType sample;
    for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
    {
      const bool isUpper = ((corner >> axis) & 1U) != 0;
      sample[axis] = std::lround(isUpper ? std::ceil(index[axis]) : std::floor(index[axis]));
    }
    lowest = std::min<double>(lowest, image.GetPixel(sample));
    highest = std::max<double>(highest, image.GetPixel(sample));
  }
  return std::clamp(value, lowest, highest);
}

/** The largest difference between the components of two images of one size; NaN if either has one. */
template <typename TA, typename TB>
double
LargestImageDifference(const TA & a, const TB & b)
{
  const auto components = [](const auto & image) {
    using Pixel = typename std::decay_t<decltype(image)>::PixelType;
    return reinterpret_cast<const typename itk::NumericTraits<Pixel>::ValueType *>(image.GetBufferPointer());
  };
  if (a.GetBufferedRegion().GetSize() != b.GetBufferedRegion().GetSize())
  {
    return std::nan("");
  }
  double     largest = 0;
  const auto count = a.GetBufferedRegion().GetNumberOfPixels() * a.GetNumberOfComponentsPerPixel();
  for (itk::SizeValueType i = 0; i < count; ++i)
  {
    largest = Worse(largest, std::abs(static_cast<double>(components(a)[i]) - static_cast<double>(components(b)[i])));
  }
  return largest;
}

/** A new filter of the given kind that resamples `image` onto its own grid. */
template <typename TFilter>
typename TFilter::Pointer
OntoOwnGrid(const typename TFilter::InputImageType * image, const typename TFilter::TransformType * transform)
{
  auto filter = TFilter::New();
  filter->SetInput(image);
  filter->SetOutputParametersFromImage(image);
  if (transform != nullptr)
  {
    filter->SetTransform(transform);
  }
  return filter;
}

template <typename TFilterPointer>
auto &
Updated(const TFilterPointer & filter)
{
  filter->Update();
  return *filter->GetOutput();
}

/** The warnings that ITK objects give while `action` runs. */
template <typename TAction>
std::string
WarningsOf(TAction && action)
{
  struct Recorder : itk::OutputWindow
  {
    void
    DisplayText(const char * line) override
    {
      text += line;
    }
    std::string text;
  };
  const itk::OutputWindow::Pointer  previous = itk::OutputWindow::GetInstance();
  const itk::SmartPointer<Recorder> recorder = new Recorder;
  recorder->UnRegister();
  itk::OutputWindow::SetInstance(recorder);
  action();
  itk::OutputWindow::SetInstance(previous);
  return recorder->text;
}
} // namespace ginterp::test

#endif
