// Vectors of one or two 128-bit blocks, each with its own place in memory. Shuffles within a block are cheap.
//
// Compiled once for each Highway target, hence the toggled guard.
#if defined(ginterp_base_Blocks_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef ginterp_base_Blocks_inl_h
#    undef ginterp_base_Blocks_inl_h
#  else
#    define ginterp_base_Blocks_inl_h
#  endif

#  include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using BlocksTag = hn::CappedTag<T, 32 / sizeof(T)>;

template <typename T>
constexpr int BlockLanes = static_cast<int>(hn::MaxLanes(hn::CappedTag<T, 16 / sizeof(T)>{}));

template <typename T>
constexpr bool HasTwoBlocks = hn::MaxLanes(BlocksTag<T>{}) * sizeof(T) == 32;

template <typename T>
HWY_INLINE hn::Vec<BlocksTag<T>>
           LoadBlocks(const T * low, [[maybe_unused]] const T * high)
{
  const BlocksTag<T> d;
#  if HWY_TARGET != HWY_SCALAR
  if constexpr (HasTwoBlocks<T>)
  {
    const hn::Half<BlocksTag<T>> half;
    return hn::Combine(d, hn::LoadU(half, high), hn::LoadU(half, low));
  }
#  endif
  return hn::LoadU(d, low);
}

template <typename T>
HWY_INLINE void
StoreBlocks(hn::Vec<BlocksTag<T>> blocks, T * low, [[maybe_unused]] T * high)
{
#  if HWY_TARGET != HWY_SCALAR
  if constexpr (HasTwoBlocks<T>)
  {
    const hn::Half<BlocksTag<T>> half;
    hn::StoreU(hn::LowerHalf(half, blocks), half, low);
    hn::StoreU(hn::UpperHalf(half, blocks), half, high);
    return;
  }
#  endif
  hn::StoreU(blocks, BlocksTag<T>{}, low);
}

/** Transposes the square that each 128-bit block of the vectors forms. */
template <typename TTag, typename TVector, std::size_t VSide>
HWY_INLINE void
TransposeWithinBlocks([[maybe_unused]] TTag d, [[maybe_unused]] TVector (&tile)[VSide])
{
#  if HWY_TARGET != HWY_SCALAR
  const auto zip = [d](TVector & a, TVector & b) HWY_ATTR {
    const TVector lower = hn::InterleaveLower(d, a, b);
    b = hn::InterleaveUpper(d, a, b);
    a = lower;
  };
  if constexpr (VSide == 4)
  {
    zip(tile[0], tile[2]);
    zip(tile[1], tile[3]);
    zip(tile[2], tile[3]);
  }
  zip(tile[0], tile[1]);
#  endif
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
