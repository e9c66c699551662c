#ifndef ginterp_io_transform_TransformHost_h
#define ginterp_io_transform_TransformHost_h

#include "ginterp/detail/job/Request.h"
#include "io/Feedback.h"
#include "io/image/ImageHeader.h"
#include "io/transform/RegisteredFrames.h"
#include "io/transform/TransformRecords.h"

namespace ginterp::io
{
struct ImageInMemory
{
  ImageHeader    header;
  detail::Pixels pixels;
};

/** What the parsers ask of the program that holds them. They use no library themselves, so that Python's extension,
 * which has no ITK, can hold them too. */
struct TransformHost : Feedback
{
  std::function<ImageHeader(const std::string & path)>                  readHeader;
  std::function<ImageInMemory(const std::string & path)>                readField;
  std::function<std::vector<TransformRecord>(const std::string & path)> readHdf5;
  std::function<RegisteredFrames(const std::string & path)>             readDicom;

  /** The map and the dimension of one of ITK's classes. `path` is for messages. */
  std::function<detail::TransformInfo(const std::string & path, TransformRecord record)> instantiate;

  /** How its users write the options of a TransformFile, for messages. A kind's name follows the first. */
  std::string kindOption{ "--transform-kind " };
  std::string movingOption{ "--moving" };
  std::string fixedOption{ "--fixed" };
};
} // namespace ginterp::io

#endif
