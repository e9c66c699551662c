#ifndef ginterp_cli_Request_h
#define ginterp_cli_Request_h

#include "cli/Io.h"
#include "cli/resample/ResampleFile.h"
#include "ginterp/detail/NonSeparableResample.h"
#include "io/image/ImageFile.h"

namespace ginterp::cli
{
/** Options that have been checked against the files they name. No pixel of the input has been read yet. */
struct Request
{
  Request(const ResampleOptions & options, const Feedback & feedback);

  std::unique_ptr<ImageReader> input;
  std::unique_ptr<ImageReader> mask; // may be null
  ImageHeader                  output;

  /** Whether the fourth axis counts frames, of which `job` knows nothing. */
  bool                series{};
  detail::ResampleJob job;

  /** Takes the place of the job's kernels. */
  std::optional<NonSeparableKernel> nonSeparable;

  /** One for each of the options' transforms. */
  std::vector<LoadedTransform> transforms;

  /** The files that the output must not replace. */
  std::vector<std::string> sources;
};
} // namespace ginterp::cli

#endif
