#ifndef ginterp_detail_job_Options_h
#define ginterp_detail_job_Options_h

#include "ginterp/Boundary.h"
#include "ginterp/Kernel.h"
#include "ginterp/ResizeMethod.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>
#include <string>
#include <vector>

namespace ginterp::detail
{
/** The plain values that a user can choose. Whatever is empty was not given. A list by axis has one value for all axes
 * of space, or one for each; only a fourth value reaches into the time of a series.
 *
 * A new option is a field here and a line in the visitor below. Front ends copy, print and translate options through
 * those, so each needs only the line that names the option to its users. */
struct Options
{
  /** The picture is rotated, then shifted, then moved by the request's transforms. */
  std::vector<double> rotation; // degrees
  std::vector<double> shift;

  /** At most one of these, or a request's reference, sets the output's grid; but `spacing`, `size` and `fit` go
   * together. */
  std::vector<double>       spacing; // 0 keeps an axis
  std::vector<double>       spacingDivisors;
  std::vector<std::int64_t> size;
  std::vector<double>       sizeFactors;
  std::vector<std::int64_t> shape; // the input's grid, cut or continued
  bool                      fit{};

  /** Turns the input's axes onto the nearest axes of space, and holds all of it. Goes with a spacing, a size or `fit`.
   */
  bool upright{};

  /** Such as "RAS": first reorders and flips the axes, so that each points most nearly to that side of the patient. */
  std::string orientation;

  std::vector<Kernel> kernels;
  Boundary            boundary{ Boundary::Mirror };
  bool                doublePrecision{};
  std::optional<bool> antialias;
  ResizeMethod        method{ ResizeMethod::Automatic };

  /** The kernels weigh the samples as they are, with no prefilter, and so blur them. */
  bool blurs{};

  /** One value for each component, or one for all. */
  std::vector<double> fill;
  bool                extend{};

  std::optional<ScalarType> outputType;
  bool                      clamp{};
  bool                      labels{};

  /** Holds each result within the range of the samples to which `linear` gives weight. It implies `clamp`. */
  bool bounded{};

  /** Turns vectors and tensors with the picture. */
  bool reorient{};

  /** Multiplies by the Jacobian determinant of the transforms, so that the integral over the image survives. */
  bool modulate{};
};

/** Calls visit(name, field) for each field of Options, which may be const. */
template <typename TOptions, typename TVisitor>
void
ForEachOption(TOptions & options, TVisitor && visit)
{
  visit("rotation", options.rotation);
  visit("shift", options.shift);
  visit("spacing", options.spacing);
  visit("spacing_divisors", options.spacingDivisors);
  visit("size", options.size);
  visit("size_factors", options.sizeFactors);
  visit("shape", options.shape);
  visit("fit", options.fit);
  visit("upright", options.upright);
  visit("orientation", options.orientation);
  visit("kernels", options.kernels);
  visit("boundary", options.boundary);
  visit("double_precision", options.doublePrecision);
  visit("antialias", options.antialias);
  visit("method", options.method);
  visit("blurs", options.blurs);
  visit("fill", options.fill);
  visit("extend", options.extend);
  visit("output_type", options.outputType);
  visit("clamp", options.clamp);
  visit("labels", options.labels);
  visit("bounded", options.bounded);
  visit("reorient", options.reorient);
  visit("modulate", options.modulate);
}
} // namespace ginterp::detail

#endif
