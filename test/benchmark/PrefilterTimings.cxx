#include "benchmark/Harness.h"
#include "benchmark/Scenes.h"
#include "itkGeneralizedCoefficientImageFilter.h"

#include "itkBSplineDecompositionImageFilter.h"

namespace ginterp::bench
{
namespace
{
template <typename TFilter>
Work
Prefiltering()
{
  return [brain = Brain()] {
    const auto filter = TFilter::New();
    filter->SetInput(brain);
    filter->Update();
  };
}

[[maybe_unused]] const bool PrefilterRegistered = [] {
  AddTiming("prefilter/omoms3", Prefiltering<itk::GeneralizedCoefficientImageFilter<FloatVolume>>);
  AddTiming("prefilter/itk-bspline3", Prefiltering<itk::BSplineDecompositionImageFilter<FloatVolume, FloatVolume>>);
  AddRatio("prefilter/omoms3", "prefilter/itk-bspline3", 20);
  return true;
}();
} // namespace
} // namespace ginterp::bench
