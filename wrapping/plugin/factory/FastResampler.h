#ifndef ginterp_plugin_FastResampler_h
#define ginterp_plugin_FastResampler_h

#include "FastBSpline.h"
#include "StockWeightings.h"
#include "ginterp/detail/itk/TransformMapping.h"
#include "ginterp/detail/job/Obstacles.h"

#include "itkResampleImageFilter.h"

namespace itk::detail::plugin
{
template <typename TImage, typename TOutput = TImage, typename TCoordinate = double>
class FastResampler final : public ResampleImageFilter<TImage, TOutput, TCoordinate>
{
public:
  using Stock = ResampleImageFilter<TImage, TOutput, TCoordinate>;
  using Pointer = SmartPointer<FastResampler>;

  itkFactorylessNewMacro(FastResampler);

private:
  using Nearest = NearestNeighborInterpolateImageFunction<TImage, TCoordinate>;
  using Linear = LinearInterpolateImageFunction<TImage, TCoordinate>;
  static constexpr unsigned int Dimension = TImage::ImageDimension;
  static constexpr bool         IsScalar = std::is_arithmetic_v<typename TImage::PixelType>;

  /** How far, in pixels, ITK's round-off may move a point. */
  static constexpr double RoundOff = std::is_same_v<TCoordinate, float> ? 1e-3 : 1e-7;

  /** The interpolator, if it is the plug-in's B-spline. */
  SharedSpline *
  GetSpline()
  {
    return dynamic_cast<SharedSpline *>(this->GetModifiableInterpolator());
  }

  std::optional<ginterp::detail::ItkWeighting>
  GetWeighting() const
  {
    if constexpr (IsScalar)
    {
      return WeightingOf(*this->GetInterpolator(), *this->GetInput());
    }
    return std::nullopt;
  }

  /** What keeps the engine from the job, or else an empty text. */
  const char *
  FindObstacle()
  {
    const TImage & input = *this->GetInput();
    if (this->GetExtrapolator() != nullptr)
    {
      return "it has an extrapolator";
    }
    if (!HasPixels(&input) || !HasCells(BoxOf(input.GetBufferedRegion()), Dimension) ||
        this->GetOutput()->GetRequestedRegion().GetNumberOfPixels() == 0)
    {
      return "the output is empty, or the input has fewer than two samples along an axis";
    }
    auto & interpolator = *this->GetModifiableInterpolator();
    if (const SharedSpline * spline = this->GetSpline())
    {
      interpolator.SetInputImage(&input);
      return spline->GetReader() ? "" : "so is its B-spline interpolator";
    }
    if (!AsExactly<Nearest>(interpolator) && !AsExactly<Linear>(interpolator) && !this->GetWeighting())
    {
      return "its interpolator is not one that the plug-in knows";
    }
    return "";
  }

  ginterp::detail::Request
  MakeRequest()
  {
    constexpr auto rules = ginterp::detail::Rules::ItkExactly;
    const TImage & input = *this->GetInput();
    const char *   kernel = AsExactly<Nearest>(*this->GetInterpolator()) ? "nearest" : "linear";
    auto           request = RequestFor<TOutput>(input, ModelOfStockKernel(kernel, ginterp::Boundary::Clamp));
    request.conventions.rules = rules;
    request.input.grid.box = BoxOf(input.GetBufferedRegion());
    request.exactGrid = InfoOf(*this->GetOutput());
    request.transforms = { { MappingOf(*this->GetTransform(), rules), Dimension } };
    request.fill = ComponentsOf(this->GetDefaultPixelValue());
    request.antialias = false;

    request.itkWeighting = this->GetWeighting();
    if (request.itkWeighting)
    {
      request.itkWeighting->roundOff = RoundOff;
    }
    else if (const SharedSpline * spline = this->GetSpline())
    {
      request.prepared = spline->GetReader();
      request.bounded = BoundsResampling();
    }
    else if (const auto & upgrade = UpgradeKernel(); upgrade && this->Upgrades())
    {
      request.kernels = { *upgrade };
      request.boundary = ginterp::Boundary::Mirror;
      request.bounded = BoundsResampling();
      request.clamp = true; // as linear interpolation, it stays within the image's range
      request.doublePrecision =
        IsInteger(ScalarTypeOfImage<TOutput>); // truncation would turn float's round-off into a whole step
      Log(typeid(Stock).name(), "linear interpolation became " + upgrade->GetName());
    }

    if (request.bounded)
    {
      // There is no fallback, since the pixels that ITK computed would not be bounded.
      Log(typeid(Stock).name(), "the values are bounded");
    }
    else
    {
      request.itkFallback = { RoundOff, [this](const auto & box) {
                               this->DynamicThreadedGenerateData(RegionOf<Dimension>(box));
                             } };
    }
    return request;
  }

  bool
  Upgrades() const
  {
    return IsScalar && UpgradeKernel() && this->GetExtrapolator() == nullptr &&
           AsExactly<Linear>(*this->GetInterpolator());
  }

  /** A prefilter reaches further than the linear interpolator. */
  void
  GenerateInputRequestedRegion() override
  {
    Stock::GenerateInputRequestedRegion();
    if (this->Upgrades())
    {
      const_cast<TImage *>(this->GetInput())->SetRequestedRegionToLargestPossibleRegion();
    }
  }

  void
  GenerateData() override
  {
    const auto run = [&] {
      this->AllocateOutputs();
      this->BeforeThreadedGenerateData();
      Resolve(this->MakeRequest())
        .Run(BufferOf(*this->GetInput()), std::nullopt, BufferOf(*this->GetOutput()), MakeExecutor(*this));
      this->AfterThreadedGenerateData();
    };
    if (!Replaces(typeid(Stock), this->FindObstacle(), run))
    {
      const SharedSpline * spline = this->GetSpline();
      if (BoundsResampling() && spline != nullptr && spline->CanOvershoot())
      {
        WarnOfUnboundedSpline();
      }
      Stock::GenerateData();
    }
  }
};
} // namespace itk::detail::plugin

#endif
