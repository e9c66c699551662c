// Compiled once for each Highway target, hence the toggled guard.
#if defined(ginterp_engine_sample_routines_Contraction_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef ginterp_engine_sample_routines_Contraction_inl_h
#    undef ginterp_engine_sample_routines_Contraction_inl_h
#  else
#    define ginterp_engine_sample_routines_Contraction_inl_h
#  endif

#  include "engine/prefilter/CoefficientArray.h"

#  include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** The lanes run across the taps of axis 0, which are adjacent in memory. VTaps is 0 if known only at run time. */
template <typename TReal, int VTaps>
using TapTag = hn::CappedTag<TReal, (VTaps > 0 && VTaps <= 4) ? 4 : 8>;

/** Only the vector targets are worth their code size in specialisations. */
constexpr bool Specialises = HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128;

/** Where the taps of one point lie, and their weights: that of a tap is weights[axis * VAxisStep +
 * order * VOrderStep + tap * VTapStep], for the derivative of that order. */
template <typename TReal, int VAxisStep, int VOrderStep, int VTapStep>
struct Stencil
{
  const TReal * weights;
  std::int64_t  stride[MaximumDimension];
  int           taps[MaximumDimension];

  HWY_INLINE TReal
  Weight(int axis, int order, int tap) const
  {
    return weights[axis * VAxisStep + order * VOrderStep + tap * VTapStep];
  }
};

/** Sums over the taps of axes 1 and up: the value, and its derivatives along those axes (hessian[a][b], a <= b). */
template <typename TTag>
struct Sums
{
  /** GCC would compile an implicit constructor for the baseline, where NEON's vectors cannot be made. */
  HWY_INLINE
  Sums() {}

  hn::Vec<TTag> value;
  hn::Vec<TTag> gradient[MaximumDimension];
  hn::Vec<TTag> hessian[MaximumDimension][MaximumDimension];
};

/** Adds one tap of VAxis, whose lower axes are summed in `inner`, by the product rule. */
template <bool VFirst, int VOrder, int VAxis, typename TTag, typename TStencil>
HWY_INLINE void
AddTap(TTag d, const TStencil & stencil, int tap, const Sums<TTag> & inner, Sums<TTag> & sums)
{
  const auto add = [&](int order, hn::Vec<TTag> term, hn::Vec<TTag> & sum) HWY_ATTR {
    const auto weight = hn::Set(d, stencil.Weight(VAxis, order, tap));
    if constexpr (VFirst)
    {
      sum = hn::Mul(weight, term);
    }
    else
    {
      sum = hn::MulAdd(weight, term, sum);
    }
  };
  add(0, inner.value, sums.value);
  if constexpr (VOrder >= 1)
  {
    add(1, inner.value, sums.gradient[VAxis]);
    for (int a = 1; a < VAxis; ++a)
    {
      add(0, inner.gradient[a], sums.gradient[a]);
    }
  }
  if constexpr (VOrder >= 2)
  {
    add(2, inner.value, sums.hessian[VAxis][VAxis]);
    for (int a = 1; a < VAxis; ++a)
    {
      add(1, inner.gradient[a], sums.hessian[a][VAxis]);
      for (int b = a; b < VAxis; ++b)
      {
        add(0, inner.hessian[a][b], sums.hessian[a][b]);
      }
    }
  }
}

/** Sums the taps of axes 1 ... VAxis, with derivatives up to VOrder, for one vector of taps along axis 0. */
template <int VOrder, int VAxis, int VTaps, typename TTag, typename TStencil>
HWY_INLINE void
Contract(TTag d, const TStencil & stencil, const hn::TFromD<TTag> * first, Sums<TTag> & sums)
{
  if constexpr (VAxis == 0)
  {
    sums.value = hn::LoadU(d, first);
  }
  else
  {
    Sums<TTag> inner;
    Contract<VOrder, VAxis - 1, VTaps>(d, stencil, first, inner);
    AddTap<true, VOrder, VAxis>(d, stencil, 0, inner, sums);
    const int taps = VTaps > 0 ? VTaps : stencil.taps[VAxis];
    for (int tap = 1; tap < taps; ++tap)
    {
      Contract<VOrder, VAxis - 1, VTaps>(d, stencil, first + tap * stencil.stride[VAxis], inner);
      AddTap<false, VOrder, VAxis>(d, stencil, tap, inner, sums);
    }
  }
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
