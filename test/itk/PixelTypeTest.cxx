// Every kind of pixel and dimension gives, component by component, what a scalar double image gives.
#include "itkGeneralizedCoefficientImageFilter.h"
#include "itkGeneralizedResampleImageFilter.h"
#include "support/ItkImages.h"
#include "support/PlainInterpolator.h"

#include "itkDiffusionTensor3D.h"
#include "itkRGBAPixel.h"
#include "itkRGBPixel.h"
#include "itkVectorImage.h"

#include <gtest/gtest.h>

namespace ginterp::test::pixel_types
{
namespace
{
template <typename TImage>
typename TImage::Pointer
SmallImage()
{
  return NoiseImage<TImage>(TImage::SizeType::Filled(5), 100, 18);
}

template <typename TImage>
PlainInterpolator
PlainInterpolatorOf(const TImage & image)
{
  Volume<double> copy(itk::detail::BoxOf(image.GetBufferedRegion()), 0, image.GetNumberOfComponentsPerPixel());
  const auto *   components = reinterpret_cast<const itk::detail::ComponentOf<TImage> *>(image.GetBufferPointer());
  std::copy_n(components, copy.values.size(), copy.values.begin());
  return { copy, Model() };
}

template <typename TPixel>
double
LastComponent(const TPixel & pixel, unsigned int count)
{
  return itk::detail::ComponentsOf(pixel).at(count - 1);
}

constexpr double Tolerance = 1e-3; // 1e-5 of the range

template <typename TImage>
void
CheckInterpolator()
{
  SCOPED_TRACE(typeid(TImage).name());
  const auto         image = SmallImage<TImage>();
  const unsigned int count = image->GetNumberOfComponentsPerPixel();
  const auto         interpolator = itk::GeneralizedInterpolateImageFunction<TImage>::New();
  interpolator->SetInputImage(image);
  for (const double x : { 1.3, 2.0 })
  {
    itk::ContinuousIndex<double, TImage::ImageDimension> index;
    index.Fill(x);
    EXPECT_NEAR(LastComponent(interpolator->EvaluateAtContinuousIndex(index), count),
                PlainInterpolatorOf(*image)({ x, x, x, x }, count - 1),
                Tolerance);
  }
}

template <typename TImage>
void
CheckFilter()
{
  CheckInterpolator<TImage>();
  const auto         image = SmallImage<TImage>();
  const unsigned int count = image->GetNumberOfComponentsPerPixel();
  const auto         filter = OntoOwnGrid<itk::GeneralizedResampleImageFilter<TImage>>(image, nullptr);
  EXPECT_EQ(LargestImageDifference(Updated(filter), *image), 0);

  filter->SetOutputOrigin(typename TImage::PointType(0.3));
  const double expected = PlainInterpolatorOf(*image)({ 1.3, 1.3, 1.3, 1.3 }, count - 1);
  EXPECT_NEAR(LastComponent<typename TImage::PixelType>(Updated(filter).GetPixel(TImage::IndexType::Filled(1)), count),
              std::is_integral_v<itk::detail::ComponentOf<TImage>> ? std::round(expected) : expected,
              Tolerance);
}

template <typename... TPixels>
void
CheckInterpolators()
{
  (CheckInterpolator<itk::Image<TPixels, 2>>(), ...);
}
} // namespace

TEST(PixelTypes, Scalars)
{
  CheckInterpolators<signed char, unsigned short, int, unsigned int, long long, float>();
  CheckFilter<itk::Image<short, 1>>();
  CheckFilter<itk::Image<unsigned long, 4>>();
}

TEST(PixelTypes, PixelsWithComponents)
{
  CheckFilter<itk::Image<itk::RGBAPixel<unsigned char>, 2>>();
  CheckFilter<itk::Image<std::complex<float>, 2>>();
  CheckFilter<itk::Image<itk::DiffusionTensor3D<float>, 2>>();
  CheckFilter<itk::VectorImage<float, 2>>();
  CheckInterpolators<itk::RGBPixel<unsigned char>, itk::Vector<double, 2>>();
}

TEST(PixelTypes, ThePrefilterTakesComponentsApart)
{
  using Image = itk::VectorImage<float, 2>;
  const auto image = SmallImage<Image>();
  const auto filter = itk::GeneralizedCoefficientImageFilter<Image, Image>::New();
  filter->SetInput(image);
  filter->SetKernel(1, Kernel::FromName("linear"));
  const auto c = [&](int x) { return Updated(filter).GetPixel({ x, 3 })[17]; };
  EXPECT_NEAR((4 * c(1) + 13 * c(2) + 4 * c(3)) / 21, image->GetPixel({ 2, 3 })[17], Tolerance);
}

TEST(PixelTypes, TurningTensorsGivesAWarning)
{
  using Image = itk::Image<itk::DiffusionTensor3D<float>, 2>;
  const auto image = SmallImage<Image>();
  const auto filter = OntoOwnGrid<itk::GeneralizedResampleImageFilter<Image>>(image, nullptr);
  EXPECT_EQ(WarningsOf([&] { filter->Update(); }), "");
  filter->SetTransform(TurnAboutCentre(*image, itk::Math::pi_over_2));
  EXPECT_NE(WarningsOf([&] { filter->Update(); }).find("not reoriented"), std::string::npos);
}
} // namespace ginterp::test::pixel_types
