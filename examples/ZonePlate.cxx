// Shrinks a zone plate to a third in three ways, fits the function itself, and writes the four side by side.
#include "itkGeneralizedProjectionImageSource.h"
#include "itkGeneralizedResizeImageFilter.h"

#include "itkClampImageFilter.h"
#include "itkImageAlgorithm.h"
#include "itkImageFileWriter.h"
#include "itkImageRegionIteratorWithIndex.h"

namespace
{
using Image = itk::Image<float, 2>;
using Picture = itk::Image<unsigned char, 2>;

constexpr unsigned int Side = 600;

/** Rings whose frequency rises from 0 at the centre to half a cycle per pixel in the corners. */
double
Rings(const Image::PointType & point)
{
  const double square = point.SquaredEuclideanDistanceTo(Image::PointType((Side - 1) / 2.0));
  return 128 + 100 * std::cos(itk::Math::pi * square / (std::sqrt(2.0) * Side));
}

Image::Pointer
SampledRings()
{
  auto image = Image::New();
  image->SetRegions(Image::SizeType::Filled(Side));
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<Image> pixel(image, image->GetBufferedRegion()); !pixel.IsAtEnd(); ++pixel)
  {
    pixel.Set(static_cast<float>(Rings(image->TransformIndexToPhysicalPoint<double>(pixel.GetIndex()))));
  }
  return image;
}

Image::Pointer
Shrunk(const Image * image, ginterp::ResizeMethod method, const char * kernel)
{
  auto resizer = itk::GeneralizedResizeImageFilter<Image, Image>::New();
  resizer->SetInput(image);
  resizer->SetOutputSpacing(3.0); // or SetSize, or SetScaleFactors
  resizer->SetMethod(method);
  resizer->SetKernel(ginterp::Kernel::FromName(kernel));
  resizer->Update();
  return resizer->GetOutput();
}

Image::Pointer
FittedRings(const Image * grid)
{
  auto source = itk::GeneralizedProjectionImageSource<Image>::New();
  source->SetFunction(Rings); // double(const PointType &)
  source->SetOutputParametersFromImage(grid);
  source->SetNumberOfNodes(8);
  source->Update();
  return source->GetOutput();
}
} // namespace

int
main(int argc, char ** argv)
try
{
  if (argc != 2)
  {
    std::cerr << "Usage: ZonePlate OUTPUT.png\n";
    return 2;
  }
  const auto  rings = SampledRings();
  std::vector panels{ Shrunk(rings, ginterp::ResizeMethod::Interpolation, "omoms3"),
                      Shrunk(rings, ginterp::ResizeMethod::LeastSquares, "bspline0"),
                      Shrunk(rings, ginterp::ResizeMethod::LeastSquares, "omoms3") };
  panels.push_back(FittedRings(panels.front()));

  constexpr unsigned int gap = 8;
  const auto             panelRegion = panels.front()->GetBufferedRegion();
  const auto             pitch = panelRegion.GetSize(0) + gap;
  const auto             picture = Picture::New();
  picture->SetRegions(Picture::SizeType{ panels.size() * pitch - gap, panelRegion.GetSize(1) });
  picture->Allocate();
  picture->FillBuffer(255);
  auto place = panelRegion;
  for (const auto & panel : panels)
  {
    const auto bytes = itk::ClampImageFilter<Image, Picture>::New();
    bytes->SetInput(panel);
    bytes->Update();
    itk::ImageAlgorithm::Copy(bytes->GetOutput(), picture.GetPointer(), panelRegion, place);
    place.SetIndex(0, place.GetIndex(0) + static_cast<itk::IndexValueType>(pitch));
  }
  itk::WriteImage(picture, argv[1], true);
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
