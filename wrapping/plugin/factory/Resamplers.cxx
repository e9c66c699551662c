#include "FastResampler.h"
#include "Fields.h"

#include "itkVectorImage.h"

namespace itk::detail::plugin
{
namespace
{
template <typename TImage, typename TCoordinate = double>
void
AddWithSpline(Overrides & overrides)
{
  Add<FastResampler<TImage, TImage, TCoordinate>, FastBSpline<TImage, TCoordinate>>(overrides);
}

template <unsigned int VDimension>
void
AddForDimension(Overrides & overrides)
{
  using Bytes = Image<std::uint8_t, VDimension>;
  using Shorts = Image<std::int16_t, VDimension>;
  using UnsignedShorts = Image<std::uint16_t, VDimension>;
  using Floats = Image<float, VDimension>;
  using Doubles = Image<double, VDimension>;
  AddWithSpline<Bytes>(overrides);
  AddWithSpline<Shorts>(overrides);
  AddWithSpline<UnsignedShorts>(overrides);
  AddWithSpline<Floats>(overrides);
  AddWithSpline<Floats, float>(overrides);
  AddWithSpline<Doubles>(overrides);

  Add<FastResampler<Bytes, Floats>,
      FastResampler<Shorts, Floats>,
      FastResampler<UnsignedShorts, Floats>,
      FastResampler<Doubles, Floats>,
      FastResampler<Floats, Bytes>,
      FastResampler<Floats, Shorts>,
      FastResampler<Floats, Doubles>>(overrides);

  using FloatField = FieldOf<float, VDimension>;
  Add<FastResampler<FloatField>,
      FastResampler<FloatField, FloatField, float>,
      FastResampler<FieldOf<double, VDimension>>,
      FastResampler<VectorImage<float, VDimension>>,
      FastResampler<VectorImage<double, VDimension>>>(overrides);
}
} // namespace

void
AddResamplers(Overrides & overrides)
{
  AddForDimension<2>(overrides);
  AddForDimension<3>(overrides);
}
} // namespace itk::detail::plugin
