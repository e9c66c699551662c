#ifndef ginterp_io_transform_TransformFile_h
#define ginterp_io_transform_TransformFile_h

#include "ginterp/detail/Mapping.h"
#include "io/Feedback.h"

#include <atomic>
#include <memory>
#include <string>

namespace ginterp::io
{
struct TransformFile
{
  std::string path;
  bool        inverse{};

  /** From FILE, [FILE], [FILE,0] or [FILE,1], as antsApplyTransforms takes them. */
  static TransformFile
  FromArgument(const std::string & argument);
};

struct LoadedTransform
{
  /** From the output's physical space to the input's. */
  detail::Mapping mapping;
  unsigned int    dimension{};

  /** The memory that it holds. */
  double bytes{};

  /** Set once the mapping has met a point where an inverted warp has no value. */
  std::shared_ptr<std::atomic<bool>> lackedInverse{ std::make_shared<std::atomic<bool>>(false) };
};

/** Reads an ITK transform file or a displacement field. Throws an Error unless it is finite and regular. */
LoadedTransform
ReadTransform(const TransformFile & file, const Feedback & feedback);
} // namespace ginterp::io

#endif
