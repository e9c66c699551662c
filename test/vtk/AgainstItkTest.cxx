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
} // namespace
} // namespace ginterp::test
