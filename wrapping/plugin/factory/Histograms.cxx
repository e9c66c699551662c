#include "Overrides.h"

#include "itkImage.h"
#include "itkImageScanlineConstIterator.h"
#include "itkImageToHistogramFilter.h"

namespace itk::detail::plugin
{
namespace
{
/** The base class finds each pixel's bin by bisection. The bins are even, so a multiplication nearly always finds it.
 */
template <typename TImage>
class FastHistogramFilter final : public Statistics::ImageToHistogramFilter<TImage>
{
public:
  using Stock = Statistics::ImageToHistogramFilter<TImage>;
  using Pointer = SmartPointer<FastHistogramFilter>;

  itkFactorylessNewMacro(FastHistogramFilter);

private:
  using Histogram = typename Stock::HistogramType;

  typename Histogram::Pointer
  MakeEmptyHistogram()
  {
    auto histogram = Histogram::New();
    histogram->SetClipBinsAtEnds(this->GetOutput()->GetClipBinsAtEnds());
    histogram->SetMeasurementVectorSize(1);
    histogram->Initialize(this->GetOutput()->GetSize(), this->m_Minimum, this->m_Maximum);
    return histogram;
  }

  void
  ThreadedStreamedGenerateData(const typename TImage::RegionType & region) override
  {
    auto         histogram = this->MakeEmptyHistogram();
    const auto & starts = histogram->GetDimensionMins(0);
    const auto & ends = histogram->GetDimensionMaxs(0);
    const bool   hasWidth =
      !starts.empty() && std::isnormal(ends.back() - starts.front()) && ends.back() > starts.front();
    if (!Decide(typeid(Stock), hasWidth ? "" : "its range is empty or infinite"))
    {
      Stock::ThreadedStreamedGenerateData(region);
      return;
    }

    const double                              lowest = starts.front();
    const double                              highest = ends.back();
    const double                              binsPerUnit = static_cast<double>(starts.size()) / (highest - lowest);
    std::vector<SizeValueType>                counts(starts.size());
    typename Histogram::MeasurementVectorType measurement(1);
    typename Histogram::IndexType             index;
    for (ImageScanlineConstIterator<TImage> pixel(this->GetInput(), region); !pixel.IsAtEnd(); pixel.NextLine())
    {
      for (; !pixel.IsAtEndOfLine(); ++pixel)
      {
        const double value = pixel.Get();
        const auto   bin =
          value >= lowest && value < highest ? static_cast<std::size_t>((value - lowest) * binsPerUnit) : counts.size();
        if (bin < counts.size() && value >= starts[bin] && value < ends[bin])
        {
          ++counts[bin];
          continue;
        }
        measurement[0] = value;
        histogram->GetIndex(measurement, index);
        histogram->IncreaseFrequencyOfIndex(index, 1);
      }
    }
    for (std::size_t bin = 0; bin < counts.size(); ++bin)
    {
      histogram->IncreaseFrequency(bin, counts[bin]);
    }
    this->ThreadedMergeHistogram(std::move(histogram));
  }
};
} // namespace

void
AddHistograms(Overrides & overrides)
{
  Add<FastHistogramFilter<Image<float, 2>>,
      FastHistogramFilter<Image<float, 3>>,
      FastHistogramFilter<Image<double, 2>>,
      FastHistogramFilter<Image<double, 3>>>(overrides);
}
} // namespace itk::detail::plugin
