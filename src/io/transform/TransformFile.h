#ifndef ginterp_io_transform_TransformFile_h
#define ginterp_io_transform_TransformFile_h

#include "io/transform/TransformHost.h"

namespace ginterp::io
{
/** What a file that does not say so itself holds. */
enum class TransformKind : std::uint8_t
{
  Unstated,
  Fsl, // FLIRT's matrices
  FslRelative,
  FslAbsolute,
  Afni,
  Ras // a matrix from the fixed image's RAS to the moving one's
};

/** Those of the kinds after the first. */
const std::vector<std::string> &
TransformKindNames();

struct ParsedTransform;

struct TransformFile
{
  std::string   path;
  bool          inverse{};
  TransformKind kind{};

  /** The images that were registered, if the transform is in their coordinates and they are not the job's. */
  std::string moving{};
  std::string fixed{};

  /** If it is set, it stands for the file, which is not read. */
  std::shared_ptr<const ParsedTransform> content{};

  /** From FILE, [FILE], [FILE,0] or [FILE,1], as antsApplyTransforms takes them. */
  static TransformFile
  FromArgument(const std::string & argument);
};

/** Reads a file, for a caller that will use it more than once. */
std::shared_ptr<const ParsedTransform>
ParseTransform(const TransformFile & file, const TransformHost & host);

/** The content that stands for maps between physical spaces: one, or one for each frame. */
std::shared_ptr<const ParsedTransform>
ContentOf(std::vector<detail::Mapping> maps, unsigned int dimension);

struct LoadedTransform
{
  detail::TransformInfo info;

  /** All that were read for it. */
  std::vector<std::string> files;

  /** The memory that it holds. */
  double bytes{};
};

/** Reads a chain of transforms, of which the first acts first on a point of `reference`, and the last leads into
 * `input`. Throws an Error unless each is finite and regular. */
std::vector<LoadedTransform>
ReadTransforms(const std::vector<TransformFile> & files,
               const ImageHeader &                input,
               const ImageHeader &                reference,
               const TransformHost &              host);
} // namespace ginterp::io

#endif
