#ifndef ginterp_kernels_KernelData_h
#define ginterp_kernels_KernelData_h

#include "kernels/RecursiveFilter.h"

namespace ginterp::detail
{
/** A kernel's pieces, and all that follows from them. */
struct KernelData
{
  std::string    name;
  Kernel::Pieces pieces;
  int            regularity{};
  int            order{};
  bool           symmetric{};
  bool           interpolating{};
  bool           picksNearestSample{};

  /** phi(k) for k = -(W/2) ... W/2, rounding W/2 down. */
  std::vector<double> samples;

  RecursiveFilter prefilter;

  /** Why there is no prefilter; empty if there is one. */
  std::string instability;
};

struct KernelAccess
{
  static const KernelData &
  Data(const Kernel & kernel)
  {
    return *kernel.m_Data;
  }

  static Kernel
  Make(KernelData data)
  {
    return Kernel(std::make_shared<const KernelData>(std::move(data)));
  }
};

Kernel
Renamed(const Kernel & kernel, std::string name);

/** The box, with ties going to the later sample. */
Kernel
MakeNearestKernel(std::string name = "nearest");

/** R, L and symmetry of rectangular pieces, allowing for the round-off in their coefficients. */
int
MeasureRegularity(const Kernel::Pieces & pieces);
int
MeasureOrder(const Kernel::Pieces & pieces);
bool
MeasureSymmetry(const Kernel::Pieces & pieces);
} // namespace ginterp::detail

#endif
