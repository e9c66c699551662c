#ifndef ginterp_cli_transform_PointsCommand_h
#define ginterp_cli_transform_PointsCommand_h

#include "cli/resample/ResampleFile.h"

namespace ginterp::cli
{
/** The flags of `ginterp points`. Its `input` is the image in which the points lie, if a transform needs that. */
struct PointsOptions : ResampleOptions
{
  std::string points;
  bool        backward{};
  bool        isRas{};
};

void
MovePointFile(const PointsOptions & options, const Feedback & feedback);
} // namespace ginterp::cli

#endif
