#include "benchmark/Harness.h"
#include "benchmark/ResizeScenes.h"
#include "benchmark/Scenes.h"
#include "itkGeneralizedResizeImageFilter.h"

#include "itkBSplineInterpolateImageFunction.h"
#include "itkResampleImageFilter.h"

namespace ginterp::bench
{
namespace
{
template <typename TImage>
auto
Resizer(const TImage * image, const typename TImage::SizeType & size, ResizeMethod method = ResizeMethod::Automatic)
{
  auto resizer = itk::GeneralizedResizeImageFilter<TImage>::New();
  resizer->SetInput(image);
  resizer->SetSize(size);
  resizer->SetMethod(method);
  return resizer;
}

void
AddBrain(const std::string & scene, const itk::Size<3> & size, const std::vector<ResizeMethod> & methods)
{
  AddSlowTiming(scene + "itk-bspline3", [size] {
    const auto grid = Resizer(Brain(), size);
    grid->UpdateOutputInformation();
    return Work([grid] {
      const auto stock = itk::ResampleImageFilter<FloatVolume, FloatVolume>::New();
      stock->SetInput(Brain());
      stock->SetInterpolator(itk::BSplineInterpolateImageFunction<FloatVolume>::New());
      stock->SetOutputParametersFromImage(grid->GetOutput());
      stock->Update();
    });
  });
  for (const ResizeMethod method : methods)
  {
    std::ostringstream name;
    name << scene << method;
    AddTiming(name.str(), [=] { return Work([=, brain = Brain()] { Resizer(brain, size, method)->Update(); }); });
    AddRatio(name.str(), scene + "itk-bspline3", 40);
  }
}

[[maybe_unused]] const bool ResizeRegistered = [] {
  AddBrain("resize-up/", LargerBrain, { ResizeMethod::Interpolation });
  AddBrain(
    "resize-down/", SmallerBrain, { ResizeMethod::Interpolation, ResizeMethod::LeastSquares, ResizeMethod::Oblique });
  AddTiming("resize-2d/interpolation", [] {
    return Work([slice = EnlargedSlice()] { Resizer(slice, { { 3072, 3072 } })->Update(); });
  });
  for (const auto & [ours, peer, python, target] :
       { std::tuple("resize-up/interpolation", "resize-up/splineops", "GINTERP_PYPI_PYTHON", 2),
         std::tuple("resize-down/interpolation", "resize-down/splineops", "GINTERP_PYPI_PYTHON", 2),
         std::tuple("resize-down/least-squares", "resize-down/splineops-antialiased", "GINTERP_PYPI_PYTHON", 2),
         std::tuple("resize-2d/interpolation", "resize-2d/opencv-debian", "GINTERP_DEBIAN_PYTHON", 1),
         std::tuple("resize-2d/interpolation", "resize-2d/opencv-pypi", "GINTERP_PYPI_PYTHON", 0) })
  {
    AddPythonTiming(peer, python, "resize_peers.py");
    AddRatio(ours, peer, target);
  }
  for (const int threads : { 1, 2 })
  {
    const auto prepare = [] {
      static const ShortVolume::Pointer scan = EnlargedBrain(100);
      return Work([] { Resizer<ShortVolume>(scan, { { 494, 494, 100 } })->Update(); });
    };
    AddTiming(threads == 1 ? "resize-slices/least-squares" : "resize-slices/2-threads", prepare, threads);
  }
  AddRatio("resize-slices/2-threads", "resize-slices/least-squares");
  return true;
}();
} // namespace
} // namespace ginterp::bench
