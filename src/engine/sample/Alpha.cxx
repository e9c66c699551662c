#include "engine/sample/Alpha.h"

#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

namespace ginterp::detail
{
namespace
{
/** Sets each scalar of `to` to convert(value, alpha, channel), from the same pixel of `from`. */
template <typename TConvert>
void
ConvertWithAlpha(const InputBuffer & from, const OutputBuffer & to, const TConvert & convert)
{
  const auto          load = SelectRowConverters<double>(from.type).load;
  const auto          store = SelectRowConverters<double>(to.type).store;
  const std::int64_t  length = to.box.size[0];
  std::vector<double> alphas(length);
  std::vector<double> values(length);
  ForEachRow(to.box, [&](const Index & first) {
    load(from.At(first, from.channels - 1), from.stride[0], length, alphas.data());
    for (std::int64_t channel = 0; channel < from.channels; ++channel)
    {
      load(from.At(first, channel), from.stride[0], length, values.data());
      for (std::int64_t i = 0; i < length; ++i)
      {
        values[i] = convert(values[i], alphas[i], channel);
      }
      store(values.data(), length, to.At(first, channel), to.stride[0]);
    }
  });
}
} // namespace

Pixels
Premultiplied(const InputBuffer & pixels, ScalarType realType)
{
  Pixels result(realType, pixels.box, pixels.channels);
  ConvertWithAlpha(pixels, result.GetBuffer(), [&](double value, double alpha, std::int64_t channel) {
    // A transparent pixel may hide a NaN.
    return channel + 1 == pixels.channels || alpha == 0 ? alpha : value * alpha;
  });
  return result;
}

Jet
DivideByAlpha(const Jet & premultiplied, const Jet & alpha, double transparent)
{
  Jet colour;
  if (alpha.value <= transparent)
  {
    return colour;
  }
  colour.value = premultiplied.value / alpha.value;
  for (unsigned int i = 0; i < MaximumDimension; ++i)
  {
    colour.gradient[i] = (premultiplied.gradient[i] - colour.value * alpha.gradient[i]) / alpha.value;
    for (unsigned int j = 0; j <= i; ++j)
    {
      const double cross = colour.gradient[i] * alpha.gradient[j] + colour.gradient[j] * alpha.gradient[i];
      colour.hessian[i][j] = colour.hessian[j][i] =
        (premultiplied.hessian[i][j] - cross - colour.value * alpha.hessian[i][j]) / alpha.value;
    }
  }
  return colour;
}

void
StoreUnmultiplied(const InputBuffer &             premultiplied,
                  double                          transparent,
                  const std::vector<ValueRange> & ranges,
                  const OutputBuffer &            output)
{
  ConvertWithAlpha(premultiplied, output, [&](double value, double alpha, std::int64_t channel) {
    value = channel + 1 == output.channels ? alpha : DivideByAlpha(value, alpha, transparent);
    return ranges.empty() ? value : ranges[channel].Clamp(value);
  });
}
} // namespace ginterp::detail
