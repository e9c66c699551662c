#ifndef ginterp_detail_Request_h
#define ginterp_detail_Request_h

#include "ginterp/detail/Resample.h"

#include <string>

namespace ginterp::detail
{
enum class PixelKind : std::uint8_t
{
  Scalar, // or several channels of which nothing is known
  Colour,
  ComplexNumber,
  SpatialVector,
  CovariantVector,
  SymmetricTensor // the upper triangle, row by row, as in ITK
};

/** An image without its pixels. */
struct ImageInfo
{
  unsigned int dimension{};
  Grid         grid;
  ScalarType   type{};
  PixelKind    kind{};
  std::int64_t channels{ 1 };

  /** Whether the last component is the opacity of the others. */
  bool hasAlpha{};

  /** Scalars of this value were not measured. They affect no other pixel, and the output has it where they lay. */
  std::optional<double> padding{};
};

struct TransformInfo
{
  /** From the output's physical space to the input's. */
  Mapping      mapping;
  unsigned int dimension{};

  /** How a message refers to it. */
  std::string name{ "The transform" };

  /** Empty, or a map for each frame of a series, in place of `mapping`. */
  std::vector<Mapping> frames{};
};

/** How a front end's users write the options, for messages. */
struct Spellings
{
  const char * spacing{ "spacing" };
  const char * size{ "size" };
  const char * factor{ "factor" };
  const char * reference{ "reference" };
  const char * rotation{ "rotation" };
  const char * shift{ "shift" };
  const char * fit{ "fit" };
  const char * upright{ "upright" };
  const char * reorient{ "reorient" };
  const char * kernel{ "kernel" };
  const char * fill{ "fill" };
  const char * floatOutput{ "a float output" };
  const char * antialiasOn{ "anti-aliasing" };
  const char * antialiasOff{ "no anti-aliasing" };
};

/** What a front end does unless it is told otherwise. */
struct Conventions
{
  /** Whether a picture that does not move is anti-aliased where it shrinks. */
  bool antialiases{ true };

  /** A plain array has no physical space, so nothing says which of its axes is time, or where a larger mask lies. */
  bool hasGeometry{ true };

  /** Whether the output takes a 4-D reference's time axis too, as an ITK pipeline expects. */
  bool referenceSetsTime{};

  /** The user has chosen one of ITK's own interpolators, and gets that function: ITK's rim, any matrix, no weighting by
   * alpha, and no advice on aliasing. */
  bool followsItk{};

  Spellings spellings;
};

/** What a user asked for. Whatever is empty was not given. A list has one value for all axes of space, or one for each;
 * only a fourth value reaches into the time of a series. */
struct Request
{
  Conventions conventions;
  ImageInfo   input;

  /** The picture is rotated, then shifted, then moved by the transforms, from the last to the first. */
  std::vector<double>        rotation; // degrees
  std::vector<double>        shift;
  std::vector<TransformInfo> transforms;

  /** At most one of these sets the output's grid. */
  std::optional<ImageInfo>  exactGrid; // every axis as it is
  std::optional<ImageInfo>  reference; // a series keeps its frames
  std::vector<double>       spacing;   // 0 keeps an axis
  std::vector<double>       spacingDivisors;
  std::vector<std::int64_t> size;
  std::vector<double>       sizeFactors;
  std::vector<std::int64_t> shape; // the input's grid, cut or continued
  bool                      fit{};

  /** Turns the input's axes onto the nearest axes of space, and holds all of it. Goes with a spacing, a size or `fit`.
   */
  bool upright{};

  std::vector<Kernel>               kernels;
  std::optional<NonSeparableKernel> nonSeparable;
  Boundary                          boundary{ Boundary::Mirror };
  bool                              doublePrecision{};
  std::optional<bool>               antialias;
  ResizeMethod                      method{ ResizeMethod::Automatic };

  /** One value for each component, or one for all. */
  std::vector<double> fill;
  bool                extend{};

  std::optional<ScalarType> outputType;

  /** If the caller will narrow the output further, as to float16: the largest whole number that survives. */
  std::optional<double> largestLabel;

  bool                     clamp{};
  bool                     labels{};
  std::optional<ImageInfo> mask;

  /** The kernels weigh the samples as they are, with no prefilter, and so blur them. */
  bool blurs{};

  /** Turns vectors and tensors with the picture. The columns of the two matrices are the physical directions that the
   * components of the input and of the output refer to. */
  bool   reorient{};
  Matrix inputComponentAxes{ IdentityMatrix };
  Matrix outputComponentAxes{ IdentityMatrix };
};
} // namespace ginterp::detail

#endif
