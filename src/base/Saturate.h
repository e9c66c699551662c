#ifndef ginterp_base_Saturate_h
#define ginterp_base_Saturate_h

#include <cmath>
#include <limits>
#include <type_traits>

namespace ginterp::detail
{
/** The value of type TTo nearest to `value`, ties to even. NaN becomes 0 in an integer. */
template <typename TTo, typename TFrom>
TTo
Saturate(TFrom value)
{
  using Limits = std::numeric_limits<TTo>;
  if constexpr (std::is_floating_point_v<TTo>)
  {
    return static_cast<TTo>(value);
  }
  else if constexpr (std::is_floating_point_v<TFrom>)
  {
    // The test is >=, because the largest integer may round up to a power of two when it becomes a TFrom.
    const TFrom rounded = std::nearbyint(value);
    if (rounded >= static_cast<TFrom>(Limits::max()))
    {
      return Limits::max();
    }
    if (rounded <= static_cast<TFrom>(Limits::min()))
    {
      return Limits::min();
    }
    return std::isnan(rounded) ? TTo{} : static_cast<TTo>(rounded);
  }
  else
  {
    if constexpr (std::is_signed_v<TFrom>)
    {
      if (value < 0)
      {
        return static_cast<long long>(value) < static_cast<long long>(Limits::min()) ? Limits::min()
                                                                                     : static_cast<TTo>(value);
      }
    }
    using Widest = unsigned long long;
    return static_cast<Widest>(value) > static_cast<Widest>(Limits::max()) ? Limits::max() : static_cast<TTo>(value);
  }
}
} // namespace ginterp::detail

#endif
