#ifndef ginterp_detail_job_Obstacles_h
#define ginterp_detail_job_Obstacles_h

#include "ginterp/detail/metrics/Comparison.h"

/** What the engine leaves to the class of ITK that it replaces. */
namespace ginterp::detail
{
/** Whether the engine can read an image of this size under Rules::ItkExactly: it needs a cell along each axis. */
GINTERP_EXPORT bool
HasCells(const Box & box, unsigned int dimension);

/** What keeps the engine from the derivative by so many parameters, or else an empty text. */
GINTERP_EXPORT const char *
FindDerivativeObstacle(const Comparison & comparison, std::int64_t parameterCount, bool takesFields);
} // namespace ginterp::detail

#endif
