#ifndef ginterp_detail_job_Request_h
#define ginterp_detail_job_Request_h


#include <string>

#include "ginterp/detail/geometry/SciPyCall.h"
#include "ginterp/detail/job/ImageInfo.h"
#include "ginterp/detail/job/Options.h"
#include "ginterp/detail/labels/LinearVoting.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
struct TransformInfo
{
  /** From the output's physical space to the input's. */
  Mapping      mapping;
  unsigned int dimension{};

  /** How a message refers to it. */
  std::string name{ "The transform" };

  /** Empty, or a map for each frame of a series, in place of `mapping`. */
  std::vector<Mapping> frames{};

  /** What the program that made it gives to pixels outside the input. */
  double fill{};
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
  const char * orientation{ "orient" };
  const char * reorient{ "reorient" };
  const char * modulate{ "modulate" };
  const char * bounded{ "bounded" };
  const char * kernel{ "kernel" };
  const char * fill{ "fill" };
  const char * floatOutput{ "a float output" };
  const char * antialiasOn{ "anti-aliasing" };
  const char * antialiasOff{ "no anti-aliasing" };
  const char * memory{ "a cap on memory" };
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

  /** Whether a transform may flatten the image, as a viewer's does that spreads one slice through a slab. */
  bool allowsSingular{};

  /** Whether the samples stay alive and unchanged for as long as a reader of them lives. */
  bool samplesStay{ true };

  Rules rules{};

  Spellings spellings;
};

/** What a request is for. */
enum class Product : std::uint8_t
{
  Image,        // Plan::Run resamples the input onto the output's grid
  Coefficients, // Plan::Run prefilters the input
  Function,     // Plan::MakeReader gives the input's values at any points; a series is interpolated in time too
  Transform     // the plan gives the transforms as one: as a map, on the input's grid, or at points
};

/** One call of a front end: the user's options, with the images and transforms that they apply to. */
struct Request : Options
{
  Product                  product{};
  Conventions              conventions;
  ImageInfo                input;
  std::optional<ImageInfo> mask;

  /** They move the picture from the last to the first. */
  std::vector<TransformInfo> transforms;

  std::optional<ImageInfo> exactGrid; // every axis as it is
  std::optional<ImageInfo> reference; // a series keeps its frames

  /** In place of `kernels`. */
  std::optional<NonSeparableKernel> nonSeparable;

  /** An earlier reader of the same samples, with the same kernels and boundary rule. Its coefficients and ranges are
   * used again. */
  std::shared_ptr<const Reader> prepared;

  /** If the caller will narrow the output further, as to float16: the largest whole number that survives. */
  std::optional<double> largestLabel;

  /** Whether the output is made in pieces that each fetch their own footprint. Those are then as tight as the output's
   * type allows, also for a single piece. */
  bool fetchesFootprints{};

  /** From Plan::FindStretches, for a piece that has only its own part of a field at hand. */
  std::vector<Stretch> stretches;

  /** Whether the caller will round a real output to integers. */
  bool roundsLater{};

  /** For `reorient`. The columns are the physical directions that the components of the input and of the output refer
   * to. */
  Matrix inputComponentAxes{ IdentityMatrix };
  Matrix outputComponentAxes{ IdentityMatrix };

  /** What a drop-in adds for the program that it replaces. A call of SciPy takes the place of the transforms,
   * `boundary` and `extend`, and a weighting that of the kernels. */
  ItkFallback                 itkFallback;
  std::optional<ItkWeighting> itkWeighting;
  std::optional<SciPyCall>    sciPy;
  std::optional<LinearVoting> nnUNet;
};
} // namespace ginterp::detail

#endif
