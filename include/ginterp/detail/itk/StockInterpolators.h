#ifndef ginterp_detail_itk_StockInterpolators_h
#define ginterp_detail_itk_StockInterpolators_h

#include "ginterp/detail/itk/Macros.h"

#include "itkBSplineInterpolateImageFunction.h"
#include "itkLinearInterpolateImageFunction.h"
#include "itkNearestNeighborInterpolateImageFunction.h"

#include <optional>
#include <string>

namespace itk::detail
{
inline ginterp::detail::Model
ModelOfStockKernel(const std::string & name, ginterp::Boundary boundary)
{
  ginterp::detail::Model model;
  model.kernels.fill(ginterp::Kernel::FromName(name));
  model.boundary = boundary;
  return model;
}

/** Halfway between two samples ITK's order 0 takes the later one, where bspline0 would take their mean. */
inline ginterp::detail::Model
ModelOfStockBSpline(unsigned int order)
{
  return ModelOfStockKernel(order == 0 ? "nearest" : "bspline" + std::to_string(order), ginterp::Boundary::Mirror);
}

/** The model that computes the same function as ITK's nearest, linear or B-spline interpolator; nothing for any other.
 */
template <typename TImage, typename TCoordinate>
std::optional<ginterp::detail::Model>
ModelOfStockInterpolator(const InterpolateImageFunction<TImage, TCoordinate> & interpolator)
{
  if (AsExactly<NearestNeighborInterpolateImageFunction<TImage, TCoordinate>>(interpolator))
  {
    return ModelOfStockKernel("nearest", ginterp::Boundary::Clamp);
  }
  if (AsExactly<LinearInterpolateImageFunction<TImage, TCoordinate>>(interpolator))
  {
    return ModelOfStockKernel("linear", ginterp::Boundary::Clamp);
  }
  if constexpr (std::is_arithmetic_v<typename TImage::PixelType>)
  {
    const auto * inDouble = AsExactly<BSplineInterpolateImageFunction<TImage, TCoordinate, double>>(interpolator);
    const auto * inFloat = AsExactly<BSplineInterpolateImageFunction<TImage, TCoordinate, float>>(interpolator);
    if (inDouble != nullptr || inFloat != nullptr)
    {
      return ModelOfStockBSpline(inDouble != nullptr ? inDouble->GetSplineOrder() : inFloat->GetSplineOrder());
    }
  }
  return std::nullopt;
}
} // namespace itk::detail

#endif
