#ifndef ginterp_kernels_KernelData_h
#define ginterp_kernels_KernelData_h

#include "kernels/RecursiveFilter.h"

#include <cstdint>

namespace ginterp::detail
{
/** No number that defines a kernel may be larger in magnitude. */
constexpr double LargestCoefficient = 1e12;

enum class KernelKind : std::uint8_t
{
  Single,
  Automatic, // one of its members is chosen for each axis of an image
  ByAxis     // member n serves axis n
};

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

  /** Unless the kind is Single, the fields above only give bounds on the members'. */
  KernelKind          kind{};
  std::vector<Kernel> members;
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

GINTERP_EXPORT Kernel
Renamed(const Kernel & kernel, std::string name);

/** A kernel that stands for several. */
Kernel
MakeComposite(KernelKind kind, std::vector<Kernel> members, std::string name);

/** A kernel for each axis, named after them. If all are equal, just that one. */
GINTERP_EXPORT Kernel
MakeByAxis(const std::vector<Kernel> & kernels);

inline KernelKind
KindOf(const Kernel & kernel)
{
  return KernelAccess::Data(kernel).kind;
}

/** Throws an Error for a kernel that stands for several. */
GINTERP_EXPORT const KernelData &
SingleDataOf(const Kernel & kernel);

/** Whether Kernel::FromName takes it. */
GINTERP_EXPORT bool
IsKernelName(const std::string & name);

/** The box, with ties going to the later sample. */
GINTERP_EXPORT Kernel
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
