#ifndef ginterp_engine_labels_Majority_h
#define ginterp_engine_labels_Majority_h

#include "engine/labels/Tally.h"
#include "engine/sample/Job.h"
#include "ginterp/detail/Executor.h"


namespace ginterp::detail
{
/** Shrinks a label map: each output pixel takes the label that covers most of it. Tally settles ties.
 *
 * Along an axis of the output that follows one of the input's, the overlaps are exact. Along any other, the pixel is
 * cut into equal parts, each shorter than a sample, and each part counts for the sample nearest to its middle. */
class Majority
{
public:
  /** Nothing, if no axis of the output shrinks.  */
  static std::optional<Majority>
  For(const Job & job);

  Box
  Footprint(const Box & outputBox) const;

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor) const;

private:
  /** Under a warp: where the centres of the pixels, and of their parts, lie in the input. */
  Bounds
  BoundsOfParts(const Box & outputBox) const;

  /** A part of an output pixel along one axis. Its middle is a continuous index of the output. */
  struct Cut
  {
    double middle;
    double length;
  };
  using Cuts = std::array<std::vector<Cut>, MaximumDimension>;


  explicit Majority(const Job & job);

  void
  CutAlong(unsigned int axis, const Index & pixel, std::vector<Cut> & cuts) const;

  void
  Count(const Cuts & cuts, const Source & source, PointBatch & points, Tally & tally) const;

  Job     m_Job;
  Mapping m_Mapping;
  Bounds  m_Extent;

  /** By axis of the output: the number of equal parts, and the input's axis if the overlaps are exact instead. */
  Index                                                     m_PartCount{ 1, 1, 1, 1 };
  std::array<std::optional<unsigned int>, MaximumDimension> m_InputAxis;
};
} // namespace ginterp::detail

#endif
