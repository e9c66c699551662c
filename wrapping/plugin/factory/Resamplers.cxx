#include "FastBSpline.h"
#include "ginterp/detail/StockFilters.h"
#include "itkGeneralizedTransformMapping.h"

#include "itkResampleImageFilter.h"

namespace itk::detail::plugin
{
namespace
{
/** Gives the image the kernel of GINTERP_PLUGIN_KERNEL. It stays within its range, as with linear interpolation. */
void
Upgrade(ginterp::detail::MetricImage &    image,
        const ginterp::Kernel &           kernel,
        const ginterp::detail::Executor & executor)
{
  ginterp::detail::Model model;
  model.kernels.fill(kernel);
  model.doublePrecision = IsInteger(image.samples.type); // truncation would turn float's round-off into a whole step
  image.coefficients = std::make_shared<ginterp::detail::Coefficients>(image.samples, model, executor);
  image.range = ValueRangesOf(image.samples, std::nullopt).front();
}

template <typename TImage, typename TCoordinate>
class FastResampler final : public ResampleImageFilter<TImage, TImage, TCoordinate>
{
public:
  using Stock = ResampleImageFilter<TImage, TImage, TCoordinate>;
  using Pointer = SmartPointer<FastResampler>;

  itkFactorylessNewMacro(FastResampler);

private:
  /** Sets the job's input and its interpolation. Returns the obstacle, if there is one. */
  const char *
  Describe(ginterp::detail::StockResampling & job)
  {
    const TImage & input = *this->GetInput();
    const auto     size = input.GetBufferedRegion().GetSize();
    if (this->GetExtrapolator() != nullptr)
    {
      return "it has an extrapolator";
    }
    if (!HasPixels(&input) || *std::min_element(size.begin(), size.end()) < 2 ||
        this->GetOutput()->GetRequestedRegion().GetNumberOfPixels() == 0)
    {
      return "the output is empty, or the input has fewer than two samples along an axis";
    }
    job.input.samples = BufferOf(input);
    job.input.grid = GridOf(input);

    auto & interpolator = *this->GetModifiableInterpolator();
    if (auto * spline = dynamic_cast<FastBSpline<TImage, TCoordinate> *>(&interpolator))
    {
      spline->SetInputImage(&input);
      job.input.coefficients = spline->GetEngineCoefficients();
      return job.input.coefficients ? "" : "so is its B-spline interpolator";
    }
    job.takesNearest = AsExactly<NearestNeighborInterpolateImageFunction<TImage, TCoordinate>>(interpolator) != nullptr;
    if (!job.takesNearest && !AsExactly<LinearInterpolateImageFunction<TImage, TCoordinate>>(interpolator))
    {
      return "its interpolator is not the nearest, the linear or the B-spline one";
    }
    return "";
  }

  bool
  Upgrades() const
  {
    return UpgradeKernel() && this->GetExtrapolator() == nullptr &&
           AsExactly<LinearInterpolateImageFunction<TImage, TCoordinate>>(*this->GetInterpolator());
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
    constexpr unsigned int           dimension = TImage::ImageDimension;
    ginterp::detail::StockResampling job;
    job.dimension = dimension;
    job.output = GridOf(*this->GetOutput());
    job.fill = this->GetDefaultPixelValue();
    job.doubt = std::is_same_v<TCoordinate, float> ? 1e-3 : 1e-7;
    job.redo = [this](const auto & box) { this->DynamicThreadedGenerateData(RegionOf<dimension>(box)); };

    const auto run = [&] {
      this->AllocateOutputs();
      this->BeforeThreadedGenerateData();
      job.transform = MappingOf(*this->GetTransform(), /* withItksRim */ true);
      if (const auto & kernel = UpgradeKernel(); kernel && this->Upgrades())
      {
        Upgrade(job.input, *kernel, MakeExecutor(this->GetMultiThreader(), this->GetNumberOfWorkUnits()));
        Log(typeid(Stock).name(), "linear interpolation became " + kernel->GetName());
      }
      ResampleAsItk(job, BufferOf(*this->GetOutput()), MakeExecutor(*this));
      this->AfterThreadedGenerateData();
    };
    if (!Replaces(typeid(Stock), this->Describe(job), run))
    {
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
