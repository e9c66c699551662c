#ifndef ginterp_detail_metrics_Comparison_h
#define ginterp_detail_metrics_Comparison_h

#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** The points of an image's physical space that count. By default, all do. */
struct MetricMask
{
  /** Of uint8. A point counts if its nearest pixel exists and is not zero. */
  std::optional<InputBuffer> pixels;
  Affine                     toIndex;

  /** Instead, for a mask of any other kind. */
  std::function<bool(const Vector &)> contains;
};

struct MetricImage
{
  /** Of dense float or double scalars, at least two along each axis, under Rules::ItkExactly. */
  std::shared_ptr<const Reader> reader;

  /** Its box is that of the samples. */
  Grid       grid;
  MetricMask mask;

  /** ITK's central difference is zero unless both its ends lie inside. For a sample on a face of the image, one lies on
   * the very rim, where ITK's round-off decides. If set, this gives that decision for a continuous index and an axis.
   */
  std::function<bool(const Vector &, unsigned int)> hasDifference{};

  const InputBuffer &
  GetSamples() const
  {
    return reader->GetSource().samples;
  }

  /** Without coefficients, the image is interpolated as by ITK's linear interpolator. */
  bool
  HasCoefficients() const
  {
    return reader->GetCoefficients() != nullptr;
  }

  /** The range that the values are clamped to, or null. */
  const ValueRange *
  GetRange() const
  {
    const std::vector<ValueRange> & ranges = reader->GetSource().ranges;
    return ranges.empty() ? nullptr : &ranges.front();
  }
};

/** One link of the moving transform, and how it depends on the parameters that are being optimised. */
struct TransformStage
{
  enum class Kind : std::uint8_t
  {
    Frozen,
    Linear,
    BSpline, // the parameters are the lattice's first components, then its second ones, and so on
    Field    // the parameters are a vector for each pixel of the domain; no other stage may have any
  };

  Mapping mapping;
  Kind    kind{};

  /** The derivative by the position. Needed if the mapping is not affine and follows a stage with parameters. */
  std::function<Matrix(const Vector &)> slopeAt;

  /** For Linear. Element [k][axis * count + p] is the derivative of that axis by parameter p: at the domain's centre
   * for k = 0, and else its change for a unit step along axis k - 1. */
  std::vector<std::vector<double>> jacobians;

  /** For BSpline. */
  Grid lattice;
  int  degree{};
};

/** What stands for the moving image's gradient. */
enum class GradientKind : std::uint8_t
{
  /** As in ITK's v4 metrics: that of a Gaussian as wide as the largest spacing, times that spacing. */
  Smoothed,

  /** As in itk::CentralDifferenceImageFunction, at a point. */
  CentralDifferences,

  /** That of the coefficients' function. */
  Exact
};

/** Two images to compare at the points of a domain. */
struct Comparison
{
  /** 2 or 3. */
  unsigned int dimension{};

  /** The points are this grid's pixels, unless there is a list: one row of physical points, with a channel per axis. */
  Grid                       domain;
  std::optional<InputBuffer> points;

  MetricImage fixed;
  Mapping     fixedTransform;

  /** The stages are in the order in which they act, which is also that of their parameters. */
  MetricImage                 moving;
  std::vector<TransformStage> stages;

  GradientKind gradient{};

  /** The width of the smoothed gradient's Gaussian, as a share of ITK's. The gradient's scale stays. */
  double smoothing{ 1 };

  /** A row of zeros, float or double, that becomes the derivative. As in ITK, it points to where the value falls. */
  std::optional<OutputBuffer> derivative;

  /** That of the caller's floating-point type. Smaller variances and probabilities count as zero. */
  double epsilon{};

  /** Whether the points are samples of the fixed image, which then needs no coefficients. */
  GINTERP_EXPORT bool
  HitsFixedSamples() const;
};

/** What one evaluation leaves for the next. Its owner discards it when an image's pixels change. */
struct MetricCache
{
  /** The owner clears this when the domain, its points, or the fixed image's mask or model changes. */
  std::optional<Affine> fixedTransform;

  Pixels                     fixedValues;
  std::vector<std::uint64_t> fixedInside; // a bit for each point
  Pixels                     movingValues;
  Pixels                     smoothedGradient;
};
} // namespace ginterp::detail

#endif
