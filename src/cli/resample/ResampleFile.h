#ifndef ginterp_cli_ResampleFile_h
#define ginterp_cli_ResampleFile_h

#include "cli/Io.h"
#include "ginterp/detail/job/Request.h"
#include "io/image/ImageFile.h"
#include "io/transform/TransformFile.h"

#include <optional>
#include <vector>

namespace ginterp::cli
{
/** How the job of another program differs from ours. */
class Dialect
{
public:
  virtual ~Dialect() = default;

  virtual std::unique_ptr<ImageReader>
  AdjustInput(std::unique_ptr<ImageReader> input) const = 0;

  /** Called before the request is resolved. `output` holds the metadata that is to be written. */
  virtual void
  AdjustRequest(detail::Request & request, ImageHeader & output) const = 0;

  /** Stands for CreateImage. */
  virtual std::unique_ptr<ImageWriter>
  CreateOutput(const StagedFile & file, const ImageHeader & header, const Feedback & feedback) const = 0;
};

/** The flags of `ginterp resample`. What is empty is not given. */
struct ResampleOptions
{
  /** All that names no file. The rest is filled in from the files below. */
  detail::Request request;

  std::string input;
  std::string output;
  std::string series;
  std::string reference;
  std::string referenceSeries;
  std::string mask;

  /** Names or kernel files. */
  std::vector<std::string>   kernels;
  std::vector<TransformFile> transforms;

  /** In place of the request's. If it is not given, the input's file decides. */
  std::optional<bool> labels;

  /** Whether a length was given with its unit. */
  bool hasUnits{};

  /** Whether the output may take the place of a file that is read. */
  bool replaceInput{};

  unsigned int          threads{};
  std::optional<double> memory; // bytes
  std::optional<int>    compression;
  std::string           savedKernel;

  /** If it is set, it gets the lines of --verbose. */
  std::function<void(const std::string &)> explain;

  const Dialect * dialect{};
};

/** The options as flags. */
detail::Spellings
FlagSpellings();

/** Writes the output whole, or throws and leaves any earlier file of its name alone. Bad input is an Error. */
void
ResampleFile(const ResampleOptions & options, const Feedback & feedback = {});
} // namespace ginterp::cli

#endif
