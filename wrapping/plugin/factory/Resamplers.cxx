#include "FastBSpline.h"
#include "ginterp/detail/itk/TransformMapping.h"
#include "ginterp/detail/job/Obstacles.h"

#include "itkResampleImageFilter.h"

namespace itk::detail::plugin
{
namespace
{
template <typename TImage, typename TCoordinate>
class FastResampler final : public ResampleImageFilter<TImage, TImage, TCoordinate>
{
public:
  using Stock = ResampleImageFilter<TImage, TImage, TCoordinate>;
  using Pointer = SmartPointer<FastResampler>;

  itkFactorylessNewMacro(FastResampler);

private:
  using Nearest = NearestNeighborInterpolateImageFunction<TImage, TCoordinate>;
  using Linear = LinearInterpolateImageFunction<TImage, TCoordinate>;
  using Spline = FastBSpline<TImage, TCoordinate>;
  static constexpr unsigned int Dimension = TImage::ImageDimension;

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
    if (auto * spline = dynamic_cast<Spline *>(&interpolator))
    {
      spline->SetInputImage(&input);
      return spline->GetReader() ? "" : "so is its B-spline interpolator";
    }
    if (!AsExactly<Nearest>(interpolator) && !AsExactly<Linear>(interpolator))
    {
      return "its interpolator is not the nearest, the linear or the B-spline one";
    }
    return "";
  }

  ginterp::detail::Request
  MakeRequest()
  {
    constexpr auto rules = ginterp::detail::Rules::ItkExactly;
    const TImage & input = *this->GetInput();
    const char *   kernel = AsExactly<Nearest>(*this->GetInterpolator()) ? "nearest" : "linear";
    auto           request = RequestFor<TImage>(input, ModelOfStockKernel(kernel, ginterp::Boundary::Clamp));
    request.conventions.rules = rules;
    request.input.grid.box = BoxOf(input.GetBufferedRegion());
    request.exactGrid = InfoOf(*this->GetOutput());
    request.transforms = { { MappingOf(*this->GetTransform(), rules), Dimension } };
    request.fill = ComponentsOf(this->GetDefaultPixelValue());
    request.antialias = false;

    if (const auto * spline = dynamic_cast<const Spline *>(this->GetInterpolator()))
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
        IsInteger(request.input.type); // truncation would turn float's round-off into a whole step
      Log(typeid(Stock).name(), "linear interpolation became " + upgrade->GetName());
    }

    if (request.bounded)
    {
      // There is no fallback, since the pixels that ITK computed would not be bounded.
      Log(typeid(Stock).name(), "the values are bounded");
    }
    else
    {
      constexpr double roundOff = std::is_same_v<TCoordinate, float> ? 1e-3 : 1e-7; // pixels
      request.itkFallback = { roundOff, [this](const auto & box) {
                               this->DynamicThreadedGenerateData(RegionOf<Dimension>(box));
                             } };
    }
    return request;
  }

  bool
  Upgrades() const
  {
    return UpgradeKernel() && this->GetExtrapolator() == nullptr && AsExactly<Linear>(*this->GetInterpolator());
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
      const auto * spline = dynamic_cast<const Spline *>(this->GetInterpolator());
      if (BoundsResampling() && spline != nullptr && spline->GetSplineOrder() > 1)
      {
        WarnOfUnboundedSpline();
      }
      Stock::GenerateData();
    }
  }
};

template <typename TCoordinate, typename... TPixels>
void
AddForPixels(Overrides & overrides)
{
  Add<FastResampler<Image<TPixels, 2>, TCoordinate>..., FastResampler<Image<TPixels, 3>, TCoordinate>...>(overrides);
  Add<FastBSpline<Image<TPixels, 2>, TCoordinate>..., FastBSpline<Image<TPixels, 3>, TCoordinate>...>(overrides);
}
} // namespace

void
AddResamplers(Overrides & overrides)
{
  AddForPixels<double, std::uint8_t, std::int16_t, std::uint16_t, float, double>(overrides);
  AddForPixels<float, float>(overrides);
}
} // namespace itk::detail::plugin
