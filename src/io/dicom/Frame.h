#ifndef ginterp_io_dicom_Frame_h
#define ginterp_io_dicom_Frame_h

#include "ginterp/detail/image/ValueRange.h"
#include "io/dicom/Instance.h"

namespace ginterp::io::dicom
{
/** From the numbers that a frame stores to real values. */
struct ValueMap
{
  ValueMap(const std::string & path, const Attributes & attributes, ScalarType stored);

  double
  operator()(double stored) const;

  double slope{ 1 };
  double intercept{};

  /** If it is not empty, the values of `first`, `first` + 1 and so on, before the slope. */
  std::vector<double> table;
  double              first{};

  /** The stored numbers that were not measured. */
  std::optional<detail::ValueRange> padding;

  /** The narrowest that holds every value. */
  ScalarType type{};

  /** Empty, or a warning. */
  std::string caveat;
};

/** One picture of a file. */
struct Frame
{
  std::size_t  instance{};
  std::int64_t index{};
  Attributes   attributes;

  /** The size, spacing and direction of a slice, and its origin if `isPlaced`. */
  Grid plane;
  bool isPlaced{};

  /** Set if the file says that its frames follow each other in time, or in some other order that is not space. */
  std::optional<double> seconds{};
  bool                  isInSequence{};

  /** Where it goes in the image. */
  std::int64_t slice{};
  std::int64_t volume{};
};

/** The frames of a file with pixels of this size. */
std::vector<Frame>
FramesOf(const Instance & instance, const Box & box, const Feedback & feedback);

/** Gives each frame its slice, and returns the grid through all of them. A segmentation may leave slices out.
 * Throws an Error, which names `path`, unless they form one straight stack. */
Grid
StackFrames(const std::string & path, std::vector<Frame> & frames, bool allowsGaps, const Feedback & feedback);

/** Gives the frames that share a slice their volumes, and `grid` its fourth axis. Throws an Error unless their
 * attributes order them plainly. */
void
OrderVolumes(const std::string & path, std::vector<Frame> & frames, Grid & grid, const Feedback & feedback);
} // namespace ginterp::io::dicom

#endif
