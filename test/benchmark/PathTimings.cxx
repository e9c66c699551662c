// The engine's other paths, labels, bounds, NaN and shrinking, and the peers that are built for speed alone.
#include "benchmark/Resamplers.h"
#include "itkGeneralizedResampleImageFilter.h"
#include "itkGeneralizedResizeImageFilter.h"

#include <random>

namespace ginterp::bench
{
namespace
{
using LabelVolume = itk::Image<std::uint8_t, 3>;

template <typename TImage, typename TConvert>
typename TImage::Pointer
Converted(const FloatVolume & volume, TConvert convert)
{
  const auto image = TImage::New();
  image->CopyInformation(&volume);
  image->SetRegions(volume.GetBufferedRegion());
  image->Allocate();
  const float * first = volume.GetBufferPointer();
  std::transform(first, first + volume.GetBufferedRegion().GetNumberOfPixels(), image->GetBufferPointer(), convert);
  return image;
}

const LabelVolume *
Atlas()
{
  static const auto atlas = Converted<LabelVolume>(*ReadVolume(GINTERP_MRI_DIR "/aal.nii.gz"),
                                                   [](float label) { return static_cast<std::uint8_t>(label); });
  return atlas;
}

void
AddLabels()
{
  for (const bool labels : { true, false })
  {
    const std::string method = labels ? "labels" : "omoms3";
    AddTiming("atlas-rigid/" + method, [labels] {
      return Work([labels, rotation = Rotation(*Atlas())] {
        const auto filter = itk::GeneralizedResampleImageFilter<LabelVolume, LabelVolume>::New();
        filter->SetInput(Atlas());
        filter->SetOutputParametersFromImage(Atlas());
        filter->SetTransform(rotation);
        filter->SetLabels(labels);
        filter->Update();
      });
    });
    AddTiming("atlas-up/" + method, [labels] {
      return Work([labels, atlas = Atlas()] {
        const auto filter = itk::GeneralizedResizeImageFilter<LabelVolume>::New();
        filter->SetInput(atlas);
        filter->SetSize({ { 272, 326, 272 } });
        filter->SetLabels(labels);
        filter->Update();
      });
    });
  }
  AddRatio("atlas-rigid/labels", "atlas-rigid/omoms3", 1.5);
  AddRatio("atlas-up/labels", "atlas-up/omoms3", 1);
}

void
AddMacaque()
{
  for (const std::string method : { "linear", "omoms3", "bounded", "itk-bspline3" })
  {
    AddTiming("macaque/" + method, [method] { return Resampling(method, Macaque(), Rotation(*Macaque())); });
  }
  AddTiming("macaque/nan-background", [] {
    const auto holed = Converted<FloatVolume>(*Macaque(), [](float value) { return value != 0 ? value : NAN; });
    return Resampling<FloatVolume>("omoms3", holed, Rotation(*holed));
  });
  AddRatio("macaque/omoms3", "macaque/itk-bspline3", 50);
  AddRatio("macaque/nan-background", "macaque/omoms3", 0.8);
  AddRatio("macaque/bounded", "macaque/omoms3", 1.5);
  for (const std::string method : { "omoms3", "bounded" })
  {
    AddTiming("macaque-noisy/" + method, [method] {
      std::mt19937 random(1);
      const auto   noisy = Converted<FloatVolume>(
        *Macaque(), [&random](float value) { return value + std::normal_distribution<float>(0, 3)(random); });
      return Resampling<FloatVolume>(method, noisy, Rotation(*noisy));
    });
  }
  AddRatio("macaque-noisy/bounded", "macaque-noisy/omoms3", 0.77); // within 1.3 times

  for (const auto & [name, method] :
       { std::pair{ "linear", ResizeMethod::Interpolation }, std::pair{ "area", ResizeMethod::Area } })
  {
    AddTiming(std::string("macaque-down/") + name, [how = method] {
      return Work([how, brain = Macaque()] {
        const auto filter = itk::GeneralizedResizeImageFilter<FloatVolume>::New();
        filter->SetInput(brain);
        filter->SetSize({ { 84, 103, 64 } });
        filter->SetKernel(Kernel::FromName("linear"));
        filter->SetMethod(how);
        filter->Update();
      });
    });
  }
  for (const auto & [ours, peer, python, target] :
       { std::tuple("macaque-down/linear", "macaque-down/volresample-linear", "GINTERP_PYPI_PYTHON", 1),
         std::tuple("macaque-down/area", "macaque-down/volresample-area", "GINTERP_PYPI_PYTHON", 0),
         std::tuple("macaque/omoms3", "macaque/volresample-linear", "GINTERP_PYPI_PYTHON", 0),
         std::tuple("macaque/omoms3", "macaque/torch-linear", "GINTERP_DEBIAN_PYTHON", 0),
         std::tuple("macaque/linear", "macaque/ipp-linear", "GINTERP_PYPI_PYTHON", 0),
         std::tuple("macaque/omoms3", "macaque/ipp-cubic", "GINTERP_PYPI_PYTHON", 0) })
  {
#ifndef __x86_64__
    if (std::string(peer).find("/ipp-") != std::string::npos)
    {
      std::fprintf(stderr, "Skipping %s: IPP is for x86 alone.\n", peer);
      continue;
    }
#endif
    AddPythonTiming(peer, python, "fast_peers.py");
    AddRatio(ours, peer, target);
  }
}

[[maybe_unused]] const bool PathRegistered = (AddLabels(), AddMacaque(), true);
} // namespace
} // namespace ginterp::bench
