#ifndef ginterp_engine_Footprint_h
#define ginterp_engine_Footprint_h

#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** The samples of the job's input that lie within `reach` of where `outputBox` maps to. Never empty. */
Box
FootprintOf(const ResampleJob & job, const Mapping & indexMapping, const Box & outputBox, const Index & reach);
} // namespace ginterp::detail

#endif
