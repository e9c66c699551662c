#include "itkGeneralizedProjectionImageSource.h"
#include "itkGeneralizedPyramidImageFilter.h"
#include "itkGeneralizedResizeImageFilter.h"
#include "support/ItkImages.h"

#include "itkCastImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "itkVectorImage.h"

#include <gtest/gtest.h>

namespace ginterp::test::resize_filter
{
namespace
{
using Image = itk::Image<double, 3>;
using Resizer = itk::GeneralizedResizeImageFilter<Image>;
using Pyramid = itk::GeneralizedPyramidImageFilter<Image>;

Resizer::Pointer
ResizerOf(const Image * image)
{
  auto resizer = Resizer::New();
  resizer->SetInput(image);
  return resizer;
}

Image::Pointer
Filled(const Image::RegionType & region, double value)
{
  auto image = NoiseImage<Image>(region);
  image->FillBuffer(value);
  return image;
}

/** Yields only what is requested. */
itk::CastImageFilter<Image, Image>::Pointer
StreamingSourceOf(const Image * image)
{
  auto source = itk::CastImageFilter<Image, Image>::New();
  source->SetInput(image);
  source->InPlaceOff();
  return source;
}

double
SlowWave(const Image::PointType & point)
{
  return std::cos(0.1 * point[0] + 0.05 * point[1] - 0.03 * point[2]);
}

/** How far the image is from SlowWave at its middle pixel. */
double
ErrorAtMiddle(const Image & image)
{
  Image::IndexType index = image.GetBufferedRegion().GetIndex();
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    index[axis] += static_cast<itk::IndexValueType>(image.GetBufferedRegion().GetSize(axis) / 2);
  }
  return std::abs(image.GetPixel(index) - SlowWave(image.TransformIndexToPhysicalPoint<double>(index)));
}

/** On an oblique grid whose indices do not start at 0. */
Image::Pointer
ProjectedWave()
{
  const auto grid = NoiseImage<Image>({ { { 3, -5, 100 } }, { { 45, 39, 34 } } });
  MakeOblique(*grid);
  const auto source = itk::GeneralizedProjectionImageSource<Image>::New();
  source->SetReferenceImage(grid);
  source->UseReferenceImageOn();
  EXPECT_THROW(source->Update(), itk::ExceptionObject);
  source->SetFunction(SlowWave);
  source->SetNumberOfNodes(2);
  return &Updated(source);
}
} // namespace

TEST(ResizeFilter, KeepsTheEdgesAndASingleSlice)
{
  const auto resizer = ResizerOf(Filled({ { { 0, 0, 5 } }, { { 4, 4, 1 } } }, 1));
  resizer->SetOutputSpacing(0.5);
  EXPECT_LT(LargestImageDifference(Updated(resizer), *Filled(itk::Size<3>{ 8, 8, 1 }, 1)), 1e-12);
  EXPECT_EQ(resizer->GetOutput()->GetOrigin(), Image::PointType(std::array{ -0.25, -0.25, 5.0 }));

  resizer->SetOutputSpacing(2);
  EXPECT_LT(LargestImageDifference(Updated(resizer), *Filled(itk::Size<3>{ 2, 2, 1 }, 1)), 1e-12);
  EXPECT_EQ(resizer->GetOutput()->GetOrigin(), Image::PointType(std::array{ 0.5, 0.5, 5.0 }));
}

TEST(ResizeFilter, NoMethodOrGridShiftsThePicture)
{
  const auto wave = ProjectedWave();
  EXPECT_LT(ErrorAtMiddle(*wave), 1e-4);
  const auto resizer = ResizerOf(wave);
  EXPECT_EQ(LargestImageDifference(Updated(resizer), *wave), 0);
  for (const auto method : { ResizeMethod::Interpolation, ResizeMethod::LeastSquares, ResizeMethod::Oblique })
  {
    // A shift by a hundredth of a pixel would show.
    resizer->SetMethod(method);
    resizer->SetScaleFactors(0.5);
    EXPECT_LT(ErrorAtMiddle(Updated(resizer)), 3e-4) << method;
    EXPECT_EQ(resizer->GetOutput()->GetSpacing(), wave->GetSpacing() * 2);
    resizer->SetSize({ { 60, 39, 20 } });
    EXPECT_LT(ErrorAtMiddle(Updated(resizer)), 3e-4) << method;
    EXPECT_EQ(resizer->GetOutput()->GetBufferedRegion().GetSize(), resizer->GetSize());
  }
}

TEST(ResizeFilter, AveragesStripesInEachComponentUnlessToldOtherwise)
{
  using Vectors = itk::VectorImage<std::uint8_t, 1>;
  const auto stripes = NoiseImage<Vectors>(itk::Size<1>{ 48 }, 1, 2);
  for (int i = 0; i < 96; ++i)
  {
    stripes->GetBufferPointer()[i] = i % 2 == 0 ? 7 : i / 2 % 2 * 20;
  }
  const auto resizer = itk::GeneralizedResizeImageFilter<Vectors>::New();
  resizer->SetInput(stripes);
  resizer->SetOutputSpacing(3);
  EXPECT_EQ(Updated(resizer).GetPixel({ 8 })[0], 7);
  EXPECT_EQ(Updated(resizer).GetPixel({ 8 })[1], 10);
  resizer->LabelsOn();
  EXPECT_EQ(Updated(resizer).GetPixel({ 8 })[1], 20);
}

TEST(ResizeFilter, StreamsWithoutSeamsAndClonesItsSettings)
{
  const auto noise = NoiseImage<Image>(itk::Size<3>{ 7, 6, 900 });
  const auto whole = ResizerOf(noise);
  whole->SetSize({ { 9, 4, 600 } });
  whole->SetKernel(Kernel::FromName("bspline3"));
  whole->SetMethod(ResizeMethod::Oblique);

  const auto source = StreamingSourceOf(noise);
  const auto streamed = whole->Clone();
  streamed->SetInput(source->GetOutput());
  const auto streamer = itk::StreamingImageFilter<Image, Image>::New();
  streamer->SetInput(streamed->GetOutput());
  streamer->SetNumberOfStreamDivisions(8);
  EXPECT_LT(LargestImageDifference(Updated(streamer), Updated(whole)), 1e-12);
  EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(2), 250U);

  std::ostringstream text;
  streamed->Print(text);
  EXPECT_NE(text.str().find("Method: oblique"), std::string::npos);
}

TEST(ResizeFilter, RefusesImpossibleGrids)
{
  const auto resizer = ResizerOf(ObliqueVolume());
  for (const double value : { 0.0, -1.0, std::nan(""), 1e300 * 1e300 })
  {
    resizer->SetScaleFactors(value);
    EXPECT_THROW(resizer->Update(), itk::ExceptionObject) << value;
    resizer->SetOutputSpacing(value);
    EXPECT_THROW(resizer->Update(), itk::ExceptionObject) << value;
  }
  resizer->SetSize({ { 4, 0, 4 } });
  EXPECT_THROW(resizer->Update(), itk::ExceptionObject);
}

TEST(Pyramid, HasTheStockGridsAndKeepsThePictureInPlace)
{
  const auto wave = ProjectedWave();

  itk::MultiResolutionPyramidImageFilter<Image, Image>::Pointer pyramid =
    itk::GeneralizedPyramidImageFilter<Image>::New().GetPointer();
  pyramid->SetInput(wave);
  pyramid->SetNumberOfLevels(3);
  pyramid->Update();

  const auto stock = Pyramid::Superclass::New();
  stock->SetInput(wave);
  stock->SetNumberOfLevels(3);
  stock->UpdateOutputInformation();
  for (unsigned int level = 0; level < 3; ++level)
  {
    EXPECT_EQ(pyramid->GetOutput(level)->GetBufferedRegion(), stock->GetOutput(level)->GetLargestPossibleRegion());
    EXPECT_EQ(pyramid->GetOutput(level)->GetOrigin(), stock->GetOutput(level)->GetOrigin());
    EXPECT_LT(ErrorAtMiddle(*pyramid->GetOutput(level)), 5e-3) << level; // the edges are four pixels away
  }
  EXPECT_EQ(LargestImageDifference(*pyramid->GetOutput(2), *wave), 0);
}

TEST(Pyramid, ServesPartsOfALevelAndThinImages)
{
  const auto noise = NoiseImage<Image>(itk::Size<3>{ 1, 2, 2000 });
  const auto whole = Pyramid::New();
  whole->SetInput(noise);
  whole->SetNumberOfLevels(3);
  whole->Update();

  const auto source = StreamingSourceOf(noise);
  const auto part = Pyramid::New();
  part->SetInput(source->GetOutput());
  part->SetNumberOfLevels(3);
  part->UpdateOutputInformation();
  part->GetOutput(1)->SetRequestedRegion({ { { 0, 0, 500 } }, { { 1, 1, 10 } } });
  part->GetOutput(1)->Update();
  EXPECT_NEAR(part->GetOutput(1)->GetPixel({ 0, 0, 505 }), whole->GetOutput(1)->GetPixel({ 0, 0, 505 }), 1e-12);
  EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(2), 700U);
  EXPECT_NEAR(whole->GetOutput(0)->GetPixel({ 0, 0, 250 }), 0.5, 0.4); // a mean of noise, not a fill value
}
} // namespace ginterp::test::resize_filter
