// The libFuzzer target for our parsers of images and transforms. An input's first line is the extension of the rest.

#include "base/Text.h"
#include "io/PlainText.h"
#include "io/itk/DetachedHeader.h"
#include "io/itk/NrrdFields.h"
#include "io/tiff/Tiff.h"
#include "io/host/FileHost.h"
#include "io/transform/TransformFile.h"

#include <algorithm>
#include <fstream>

namespace
{
using namespace ginterp;
using namespace ginterp::io;

void
ReadAsImage(const std::string & path)
{
  const auto reader = OpenImage(path, {});
  if (const Box & box = reader->GetHeader().grid.box; reader->GetHeader().BytesOf(box) < 1e7)
  {
    reader->Read(box);
  }
}

/** ITK's own parser, which would come first, is not ours to test. */
void
ReadAsNrrd(const std::string & path)
{
  const DetachedHeader    tidy(path);
  ImageHeader             header;
  itk::MetaDataDictionary dictionary;
  header.dimension = 3;
  ReadNrrdFields(path, header, dictionary, {});
}

void
ReadAsTransform(const std::string & path)
{
  ImageHeader image;
  image.dimension = 3;
  const Feedback feedback;
  for (const LoadedTransform & loaded : ReadTransforms({ { path } }, image, image, HostOfFiles(feedback)))
  {
    loaded.info.mapping({ 1, 2, 3, 0 });
  }
}
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  const std::string input(data, data + size);
  const std::string extension = input.substr(0, input.find('\n'));
  const auto        isOneOf = [&](const char * list) {
    const auto words = WordsOf(list);
    return std::count(words.begin(), words.end(), extension) > 0;
  };
  if (!isOneOf("nii mgh mgz mrc tif nhdr txt mat lta 1D") || size == extension.size())
  {
    return 0;
  }
  const std::string path = "input." + extension;
  std::ofstream(path, std::ios::binary) << input.substr(extension.size() + 1);
  try
  {
    isOneOf("nii mgh mgz mrc") ? ReadAsImage(path)
    : isOneOf("tif")           ? static_cast<void>(ReadTiffLayout(path, {}))
    : isOneOf("nhdr")          ? ReadAsNrrd(path)
                               : ReadAsTransform(path);
  }
  catch (const Error & error)
  {
    const std::string message = error.what();
    if (message.size() > 600 || message != Printable(message))
    {
      throw std::logic_error("A refusal is not one short line: " + message);
    }
  }
  return 0;
}
