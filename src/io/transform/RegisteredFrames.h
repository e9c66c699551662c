#ifndef ginterp_io_transform_RegisteredFrames_h
#define ginterp_io_transform_RegisteredFrames_h

#include <string>
#include <vector>

namespace ginterp::io
{
/** A frame of reference in a DICOM spatial registration (PS3.3, C.20.2). */
struct RegisteredFrame
{
  std::string uid;

  /** Matrices of 4 x 4, by rows. One after the other, they take its points to the registration's own frame. */
  std::vector<std::vector<double>> matrices;
};

/** The registration's own frame, with no matrix, and then those that it lists. */
using RegisteredFrames = std::vector<RegisteredFrame>;

RegisteredFrames
ReadRegisteredFrames(const std::string & path);
} // namespace ginterp::io

#endif
