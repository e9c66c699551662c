// What a DICOM spatial registration does between two images.

#include "io/transform/Parsed.h"

namespace ginterp::io
{
namespace
{
detail::Affine
ProductOfMatrices(const std::string & path, const RegisteredFrame & frame)
{
  detail::Affine product;
  for (const std::vector<double> & numbers : frame.matrices)
  {
    if (numbers.size() != 16 || std::vector(numbers.begin() + 12, numbers.end()) != std::vector<double>{ 0, 0, 0, 1 })
    {
      RefuseTransform(path, "a FrameOfReferenceTransformationMatrix is not 16 numbers that end in 0, 0, 0, 1");
    }
    detail::Affine affine;
    for (std::size_t row = 0; row < 3; ++row)
    {
      affine.matrix[row] = { numbers[4 * row], numbers[4 * row + 1], numbers[4 * row + 2], 0 };
      affine.offset[row] = numbers[4 * row + 3];
    }
    RequireRegular(path, affine);
    product = product.Then(affine);
  }
  return product;
}

/** The registration's own frame, unless that is `known`; then the only other one. */
std::string
OtherFrame(const std::string & path, const ParsedTransform & parsed, const std::string & known)
{
  if (known != parsed.ownFrame)
  {
    return parsed.ownFrame;
  }
  if (parsed.intoOwnFrame.size() != 2)
  {
    RefuseTransform(
      path,
      "it joins ",
      parsed.intoOwnFrame.size(),
      " frames of reference, and the images do not say which are theirs; give the command their DICOM files");
  }
  const std::string & first = parsed.intoOwnFrame.begin()->first;
  return first == known ? parsed.intoOwnFrame.rbegin()->first : first;
}
} // namespace

ParsedTransform
FromRegisteredFrames(const std::string & path, const RegisteredFrames & frames)
{
  ParsedTransform parsed;
  parsed.ownFrame = frames.front().uid;
  for (const RegisteredFrame & frame : frames)
  {
    if (frame.matrices.empty() && &frame != &frames.front())
    {
      RefuseTransform(path, "an item of its RegistrationSequence has no matrix; export it again");
    }
    parsed.intoOwnFrame[frame.uid] = ProductOfMatrices(path, frame);
  }
  if (parsed.intoOwnFrame.size() < 2)
  {
    RefuseTransform(path,
                    "it is DICOM, but no linear spatial registration between two frames of reference; export a "
                    "deformable one as a displacement field");
  }
  return parsed;
}

detail::Mapping
MapBetweenFrames(const std::string & path, const ParsedTransform & parsed, std::string fixed, std::string moving)
{
  for (const std::string & uid : { fixed, moving })
  {
    if (!uid.empty() && parsed.intoOwnFrame.count(uid) == 0)
    {
      RefuseTransform(path, "it does not know the frame of reference ", Quote(uid), "; it was made for other images");
    }
  }
  if (fixed.empty())
  {
    fixed = OtherFrame(path, parsed, moving);
  }
  if (moving.empty())
  {
    moving = OtherFrame(path, parsed, fixed);
  }
  return detail::Mapping(parsed.intoOwnFrame.at(fixed).Then(parsed.intoOwnFrame.at(moving).Inverse()));
}
} // namespace ginterp::io
