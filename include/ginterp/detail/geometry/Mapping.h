#ifndef ginterp_detail_geometry_Mapping_h
#define ginterp_detail_geometry_Mapping_h

#include "ginterp/detail/geometry/Geometry.h"

#include <functional>
#include <vector>
#include <atomic>
#include <memory>

namespace ginterp::detail
{
/** A few points, one array per axis, as vector code wants them. */
struct PointBatch
{
  static constexpr int Capacity = 64;

  alignas(64) double coordinate[MaximumDimension][Capacity]{};
  int count{};

  Vector
  Get(int i) const
  {
    return { coordinate[0][i], coordinate[1][i], coordinate[2][i], coordinate[3][i] };
  }

  void
  Set(int i, const Vector & point)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      coordinate[axis][i] = point[axis];
    }
  }
};

/** A set of a batch's points: bit i stands for point i. */
using PointSet = std::uint64_t;
static_assert(PointBatch::Capacity == 64);

/** What a step of one pixel along an axis of the output is in the input. */
struct Stretch
{
  /** In samples; across uneven slices, in their finest usual step. */
  double length{};

  /** The input's axis that it follows most closely. */
  unsigned int inputAxis{};
};

struct PointLine;

/** Moves each point of a batch, in place. Called from several threads at once. */
using PointMap = std::function<void(PointBatch &)>;

/** A chain of affine and other maps. Neighbouring affine maps are folded into one. */
class Mapping
{
public:
  Mapping() = default;
  explicit Mapping(const Affine & affine)
    : m_First(affine)
  {}
  explicit Mapping(PointMap map)
    : m_Steps{ { std::move(map) } }
  {}

  /** This map followed by `next`. */
  GINTERP_EXPORT Mapping
  Then(const Mapping & next) const;

  bool
  IsAffine() const
  {
    return m_Steps.empty();
  }

  /** Whether the chain's affine maps are finite. */
  GINTERP_EXPORT bool
  IsFinite() const;

  /** Whether one of them flattens space. */
  GINTERP_EXPORT bool
  IsSingular() const;

  /** The affine map that the chain starts with: all of it, if IsAffine(). */
  const Affine &
  GetFirst() const
  {
    return m_First;
  }

  /** Applies what follows GetFirst(). */
  GINTERP_EXPORT void
  ApplyRest(PointBatch & points) const;

  /** The same for the first `count` points of a line, which can be faster. */
  GINTERP_EXPORT void
  ApplyRest(const PointLine & line, int count, PointBatch & points) const;

  GINTERP_EXPORT Vector
  operator()(const Vector & point) const;

  /** Sets the determinant of the derivative at each point, and moves the points. A step that is not affine is
   * differenced over the distance `probe` along the first `dimension` axes. Returns the points at which one folds space
   * over, with a bit for each. */
  GINTERP_EXPORT std::uint64_t
  FindDeterminants(PointBatch & points, unsigned int dimension, double probe, double * determinants) const;

  /** The inverse of a map of the first three axes, step by step. It is exact for an affine step and for an inverted
   * one. For any other it is by Newton's method, to about 1e-8 of each point's distance from the origin. A point that
   * has no preimage, or whose preimage a fold hides, becomes NaN, which lies outside any image. */
  GINTERP_EXPORT Mapping
  Inverse() const;

  /** The same chain, in which such a point becomes the one whose image comes nearest to it. */
  GINTERP_EXPORT Mapping
  WithNearestPreimages() const;

  /** Whether this chain, or one that shares an inverted step with it, has met such a point since the last call. */
  GINTERP_EXPORT bool
  TakeFailure() const;

private:
  struct Step
  {
    PointMap map;
    Affine   after{};

    /** Only an inverted step has these. */
    PointMap                           forward{};
    PointMap                           toNearestPreimages{};
    std::shared_ptr<std::atomic<bool>> failed{};
  };

  /** Without the affine map that follows it. */
  static Mapping
  InverseOf(const Step & step);

  Affine            m_First;
  std::vector<Step> m_Steps;
};
} // namespace ginterp::detail

#endif
