#include "itkGeneralizedInterpolateImageFunction.h"
#include "support/VtkImages.h"

#include <gtest/gtest.h>

namespace ginterp::test
{
namespace
{
TEST(VtkReslice, EqualsItkWithEveryKernel)
{
  using Image = itk::Image<double, 3>;
  const auto samples = Noise<double>(Shape(7, 6, 5));
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 7, 6, 5 } });
  image->Allocate();
  std::copy(samples.values.begin(), samples.values.end(), image->GetBufferPointer());
  const auto function = itk::GeneralizedInterpolateImageFunction<Image>::New();
  function->SetInputImage(image);

  for (const std::string & name : Kernel::GetNames())
  {
    function->SetKernel(Kernel::FromName(name));
    for (Affine map : ObliqueAndAligned(samples.box))
    {
      map.offset = { map.offset[0] + 1e-3, map.offset[1] + 1e-3, map.offset[2] + 1e-3, 0 }; // off any jump
      std::vector<double> expected;
      ForEachIndex(samples.box, [&](const Index & i) {
        const Vector x = map({ static_cast<double>(i[0]), static_cast<double>(i[1]), static_cast<double>(i[2]), 0 });
        itk::ContinuousIndex<double, 3> index;
        std::copy_n(x.begin(), 3, index.begin());
        expected.push_back(function->IsInsideBuffer(index) ? function->EvaluateAtContinuousIndex(index) : 0);
      });
      EXPECT_LT(LargestDifference(expected, OutputOf(ResliceOf(ToVtk(samples), map, InterpolatorOf(name)))), 1e-9)
        << name;
    }
  }
}

TEST(VtkReslice, AutoChoosesAsInItk)
{
  using Image = itk::Image<double, 3>;
  Volume<double> samples(Shape(40, 36, 2));
  ForEachIndex(samples.box, [&](const Index & i) { samples(i) = std::sin(2.3 * i[0] + i[2]) * std::cos(1.6 * i[1]); });
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 40, 36, 2 } });
  image->GetPixelContainer()->SetImportPointer(samples.values.data(), samples.values.size());
  const auto function = itk::GeneralizedInterpolateImageFunction<Image>::New();
  function->SetKernel(Kernel::FromName("auto"));
  function->SetInputImage(image);
  EXPECT_NE(function->GetChosenKernel(), Kernel());
  EXPECT_EQ(function->GetRadius(), image->GetLargestPossibleRegion().GetSize());

  const auto chosen = InterpolatorOf("omoms3");
  chosen->SetKernel(function->GetChosenKernel());
  for (const Affine & map : ObliqueAndAligned(samples.box))
  {
    EXPECT_EQ(OutputOf(ResliceOf(ToVtk(samples), map, InterpolatorOf("auto"))),
              OutputOf(ResliceOf(ToVtk(samples), map, chosen)));
  }
}
} // namespace
} // namespace ginterp::test
