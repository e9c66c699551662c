#ifndef ginterp_numerics_LeastSquares_h
#define ginterp_numerics_LeastSquares_h

#include "ginterp/Export.h"

#include <vector>

namespace ginterp::detail
{
using Row = std::vector<double>;
using Rows = std::vector<Row>;

/** row[0] + sum_i row[i + 1] x[i]: the form of each residual and each bound below. */
double
EvaluateAffine(const Row & row, const Row & x);

/** Fewer residuals, at most one for each column, that have the same sum of squares everywhere. */
Rows
CompressResiduals(const Rows & residuals);

/** The x that minimises damping |x|^2 plus the sum of the squared residuals, with every bound at least 0.
 * The damping is positive. If the bounds contradict each other, the result breaks some of them. */
GINTERP_EXPORT Row
SolveBoundedLeastSquares(const Rows & residuals, double damping, const Rows & bounds);

/** For each right side b, the x with matrix x = b. */
Rows
SolveLinearSystems(const Rows & matrix, const Rows & rightSides);
} // namespace ginterp::detail

#endif
