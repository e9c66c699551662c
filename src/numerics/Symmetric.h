#ifndef ginterp_numerics_Symmetric_h
#define ginterp_numerics_Symmetric_h

#include <array>

namespace ginterp::detail
{
/** The eigenvalues of a small symmetric matrix, the largest first, and its eigenvectors. */
struct EigenSystem
{
  using Rows = std::array<std::array<double, 4>, 4>;

  std::array<double, 3> values{};
  Rows                  vectors{};

  Rows
  ToMatrix() const;
};

/** Decomposes the first `size` rows and columns, up to three. The vectors are orthogonal even for close eigenvalues.
 * The vectors beyond `size` are zero. A matrix that is not finite has NaN for its values. */
EigenSystem
EigenSystemOf(EigenSystem::Rows matrix, unsigned int size = 3);
} // namespace ginterp::detail

#endif
