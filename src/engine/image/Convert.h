#ifndef ginterp_engine_image_Convert_h
#define ginterp_engine_image_Convert_h

#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** Reads `count` scalars, `stride` apart, into consecutive reals. */
template <typename TReal>
using RowLoader = void (*)(const void * source, std::int64_t stride, std::int64_t count, TReal * values);

/** Writes `count` consecutive reals `stride` apart, as Saturate does. */
template <typename TReal>
using RowStorer = void (*)(const TReal * values, std::int64_t count, void * destination, std::int64_t stride);

template <typename TReal>
struct RowConverters
{
  RowLoader<TReal> load;
  RowStorer<TReal> store;
};

/** The conversions between `type` and float or double, for this processor. */
template <typename TReal>
RowConverters<TReal>
SelectRowConverters(ScalarType type);
template <>
RowConverters<float>
SelectRowConverters(ScalarType type);
template <>
GINTERP_EXPORT RowConverters<double>
               SelectRowConverters(ScalarType type);

/** Whether `count` reals, `stride` apart, are all finite. */
using RowCheck = bool (*)(const void * source, std::int64_t stride, std::int64_t count);

/** For Float32 or Float64. */
RowCheck
SelectFiniteCheck(ScalarType realType);

/** Asks for huge pages behind a dense buffer that is about to be written for the first time. */
GINTERP_EXPORT void
PreferHugePages(const OutputBuffer & buffer);
} // namespace ginterp::detail

#endif
