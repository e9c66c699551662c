// The sampler for float coefficients and kernels of up to four taps, which is bound by the number of its loads.
//
// A point has one 128-bit block of a vector, with a lane for each tap. A group of points fills four vectors: block b
// of vector k is point 4 b + k. The kernel stays in registers, where evaluating it hides behind the loads of the
// coefficients; fetching stored weights would add to them.
//
// Compiled once for each Highway target, hence the toggled guard.
#if defined(ginterp_engine_sample_routines_FourTaps_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef ginterp_engine_sample_routines_FourTaps_inl_h
#    undef ginterp_engine_sample_routines_FourTaps_inl_h
#  else
#    define ginterp_engine_sample_routines_FourTaps_inl_h
#  endif

#  include "base/Blocks-inl.h"
#  include "engine/sample/routines/Cells-inl.h"

#  if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
using GroupTag = BlocksTag<float>;
using Group = hn::Vec<GroupTag>;
constexpr int GroupSize = static_cast<int>(hn::MaxLanes(GroupTag{}));

/** Lane k of each block, in all the lanes of that block. */
HWY_INLINE Group
Spread(Group v, int k)
{
  return k == 0   ? hn::Broadcast<0>(v)
         : k == 1 ? hn::Broadcast<1>(v)
         : k == 2 ? hn::Broadcast<2>(v)
                  : hn::Broadcast<3>(v);
}

/** Whether each point of a group's high block lies four elements after its partner in the low one, as most do under a
 * turn of a few degrees. One load then fetches the taps of both. */
HWY_INLINE bool
BlocksAreAdjacent(const std::int64_t * offsets)
{
  if constexpr (GroupSize == 8)
  {
    const hn::CappedTag<std::int64_t, 4> d;
    return hn::AllTrue(d, hn::Eq(hn::Sub(hn::Load(d, offsets + 4), hn::Load(d, offsets)), hn::Set(d, 4)));
  }
  return false;
}

/** Sums the taps of axis 1. */
template <bool VAdjacent, int VTaps>
HWY_INLINE Group
SumRows(const float * low, const float * high, std::int64_t stride, const Group (&weights)[VTaps])
{
  const auto load = [&](int tap) HWY_ATTR {
    return VAdjacent ? hn::LoadU(GroupTag(), low + tap * stride) : LoadBlocks(low + tap * stride, high + tap * stride);
  };
  Group sum = hn::Mul(weights[0], load(0));
  HWY_UNROLL(4)
  for (int tap = 1; tap < VTaps; ++tap)
  {
    sum = hn::MulAdd(weights[tap], load(tap), sum);
  }
  return sum;
}

/** In each block, lane k is the sum of that block of terms[k]. */
HWY_INLINE Group
SumBlocks(const Group (&terms)[4])
{
  const GroupTag d;
  const auto     fold = [d](Group a, Group b)
                      HWY_ATTR { return hn::Add(hn::InterleaveLower(d, a, b), hn::InterleaveUpper(d, a, b)); };
  return fold(fold(terms[0], terms[2]), fold(terms[1], terms[3]));
}

/** The kernels' degree is at most VDegree. One for each axis does not fit the registers, and is a little slower. */
template <int VDimension, int VTaps, int VDegree, int VKernels = 1>
void
SampleFourTaps(const CoefficientArray<float> & array,
               std::int64_t                    channel,
               BatchStencil<float> &           stencil,
               float *                         values)
{
  const GroupTag     d;
  const float *      origin = array.origin + channel * array.channelStride;
  const std::int64_t rowStride = array.axes[1].stride;
  const std::int64_t planeStride = array.axes[2].stride;
  const unsigned int turn = NextTurn(stencil);
  const int          end = stencil.end;

  Group polynomials[VKernels][VDegree + 1];
  for (int axis = 0; axis < VKernels; ++axis)
  {
    for (int power = 0; power <= VDegree; ++power)
    {
      polynomials[axis][power] = hn::LoadDup128(d, array.axes[axis].polynomial[0][power]);
    }
  }

  // A lane beyond the taps has no weight, but may hold a NaN.
  alignas(16) constexpr float tapOfLane[]{ 0, 1, 2, 3 };
  [[maybe_unused]] const auto isTap = hn::Lt(hn::LoadDup128(d, tapOfLane), hn::Set(d, VTaps));

  for (int group = stencil.begin / GroupSize * GroupSize; group < end; group += GroupSize)
  {
    const std::int64_t * offsets = stencil.offset + group;
    for (int block = 0; block < GroupSize; block += 4)
    {
      FetchAhead(origin, offsets[block + turn] + stencil.ahead);
    }
    const auto sumGroup = [&](auto areAdjacent) HWY_ATTR {
      Group terms[4];
      HWY_UNROLL(4)
      for (int k = 0; k < 4; ++k)
      {
        const auto weightsOf = [&](int axis) HWY_ATTR {
          const Group  t = Spread(hn::Load(d, stencil.fraction[axis] + group), k);
          const auto & polynomial = polynomials[axis % VKernels];
          Group        sum = polynomial[VDegree];
          HWY_UNROLL(8)
          for (int power = VDegree - 1; power >= 0; --power)
          {
            sum = hn::MulAdd(sum, t, polynomial[power]);
          }
          return sum;
        };
        const float * low = origin + offsets[k];
        const float * high = origin + offsets[GroupSize - 4 + k];
        const Group   ofRows = weightsOf(1);
        Group         rowWeights[VTaps];
        HWY_UNROLL(4)
        for (int tap = 0; tap < VTaps; ++tap)
        {
          rowWeights[tap] = Spread(ofRows, tap);
        }
        Group sum = SumRows<areAdjacent>(low, high, rowStride, rowWeights);
        if constexpr (VDimension == 3)
        {
          const Group ofPlanes = weightsOf(2);
          sum = hn::Mul(Spread(ofPlanes, 0), sum);
          HWY_UNROLL(4)
          for (int tap = 1; tap < VTaps; ++tap)
          {
            low += planeStride;
            high += planeStride;
            sum = hn::MulAdd(Spread(ofPlanes, tap), SumRows<areAdjacent>(low, high, rowStride, rowWeights), sum);
          }
        }
        sum = hn::Mul(weightsOf(0), sum);
        terms[k] = VTaps < 4 ? hn::IfThenElseZero(isTap, sum) : sum;
      }
      hn::Store(SumBlocks(terms), d, values + group);
    };
    if constexpr (VTaps == 4)
    {
      if (BlocksAreAdjacent(offsets))
      {
        sumGroup(std::true_type());
        continue;
      }
    }
    sumGroup(std::false_type());
  }
}

/** Changes the routines if the array's kernels suit this sampler. */
template <int VDimension>
void
SelectFourTaps(const CoefficientArray<float> & array, BatchRoutines<float> & routines)
{
  struct Variant
  {
    int                       taps;
    int                       degree;
    decltype(routines.sample) sample;
  };
  for (const Variant & variant : { Variant{ 2, 1, &SampleFourTaps<VDimension, 2, 1> },
                                   Variant{ 3, 2, &SampleFourTaps<VDimension, 3, 2> },
                                   Variant{ 4, 3, &SampleFourTaps<VDimension, 4, 3> },
                                   Variant{ 4, 5, &SampleFourTaps<VDimension, 4, 5> } })
  {
    if (array.hasOneKernel && array.axes[0].taps == variant.taps && array.axes[0].degree <= variant.degree)
    {
      routines.weigh = nullptr;
      routines.sample = variant.sample;
      return;
    }
  }
  const auto isCubic = [](const CoefficientAxis<float> & axis) { return axis.taps == 4 && axis.degree <= 3; };
  if (std::all_of(&array.axes[0], &array.axes[VDimension], isCubic))
  {
    routines.weigh = nullptr;
    routines.sample = &SampleFourTaps<VDimension, 4, 3, VDimension>;
  }
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#  endif

#endif
