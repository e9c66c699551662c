#include "cli/transform/ChainJob.h"

#include "base/Text.h"
#include "engine/job/UnevenInput.h"
#include "io/host/FileHost.h"
#include "io/image/AsItk.h"

namespace ginterp::cli
{
ChainJob::ChainJob(const ResampleOptions & options, std::optional<unsigned int> dimension, const Feedback & feedback)
{
  const auto headerOf = [&](const std::string & path, const std::string & series) {
    if (path.empty())
    {
      return ImageHeader();
    }
    const auto reader = OpenImage(path, feedback, series);
    sources.insert(sources.end(), reader->GetFiles().begin(), reader->GetFiles().end());
    return reader->GetHeader();
  };
  input = headerOf(options.input, options.series);
  reference = headerOf(options.reference, options.referenceSeries);
  if (const auto warning = WarningOfReference(reference.grid))
  {
    feedback.warning(warning->GetText());
  }

  detail::Request request;
  request.product = detail::Product::Transform;
  request.conventions.spellings = FlagSpellings();
  request.rotation = options.request.rotation;
  request.shift = options.request.shift;
  unsigned int ofTransforms = 0;
  for (const LoadedTransform & transform : ReadTransforms(options.transforms, input, reference, HostOfFiles(feedback)))
  {
    request.transforms.push_back(transform.info);
    sources.insert(sources.end(), transform.files.begin(), transform.files.end());
    ofTransforms = std::max(ofTransforms, transform.info.dimension);
  }
  if (!request.rotation.empty() && input.dimension == 0)
  {
    Refuse("--rotate turns about the centre of an image; name that with --input.");
  }
  if (!dimension)
  {
    const unsigned int ofImages = std::min(std::max(input.dimension, reference.dimension), 3U);
    dimension = ofTransforms > 0 ? ofTransforms : (ofImages > 0 ? ofImages : (request.shift.size() == 2 ? 2 : 3));
  }

  request.input.dimension = *dimension;
  request.exactGrid = request.input;
  request.exactGrid->grid =
    feedback.followsItk ? GridInDimension(reference, *dimension, feedback) : LeadingAxes(reference.grid, *dimension);
  request.input.grid = request.rotation.empty() ? request.exactGrid->grid : LeadingAxes(input.grid, *dimension);
  plan = Resolve(request);
}
} // namespace ginterp::cli
