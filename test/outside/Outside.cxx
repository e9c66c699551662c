// Succeeds if the headers, the library and its exceptions all reach a program outside the project.
#include "itkGeneralizedResampleImageFilter.h"

#include <cmath>
#include <cstdlib>
#include <iostream>

namespace
{
/** A linear kernel puts the mean of two samples halfway between them. */
bool
Resamples()
{
  using Image = itk::Image<float, 2>;
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 2, 2 } });
  image->Allocate(true);
  image->SetPixel({ { 1, 0 } }, 8);

  const auto filter = itk::GeneralizedResampleImageFilter<Image>::New();
  filter->SetInput(image);
  filter->SetKernel(ginterp::Kernel::FromName("linear"));
  filter->SetSize({ { 1, 1 } });
  const double origin[] = { 0.5, 0 };
  filter->SetOutputOrigin(origin);
  filter->Update();
  return std::abs(filter->GetOutput()->GetPixel({ { 0, 0 } }) - 4) < 1e-6;
}

bool
CatchesErrors()
{
  try
  {
    ginterp::Kernel::FromName("no such kernel");
  }
  catch (const ginterp::Error &)
  {
    return true;
  }
  return false;
}
} // namespace

int
main()
{
  try
  {
    return Resamples() && CatchesErrors() ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  catch (const std::exception & error)
  {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
