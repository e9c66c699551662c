#ifndef ginterp_cli_transform_ChainWriter_h
#define ginterp_cli_transform_ChainWriter_h

#include "cli/transform/ChainJob.h"

namespace ginterp::cli
{
enum class ChainForm : std::uint8_t
{
  Field,
  Jacobian,
  Matrix,
  InverseMatrix,
  Composite,
  FslMatrix,
  RasMatrix
};

/** Writes the job's transform, and commits. `type` is that of an image's pixels. */
void
WriteChain(const ChainJob & job, ChainForm form, ScalarType type, StagedFile & file, const Feedback & feedback);

/** The flags of `ginterp transform`. */
struct TransformOptions : ResampleOptions
{
  bool                     jacobian{};
  std::optional<ChainForm> matrixForm;
};

/** Chooses the form by the output's extension and the flags. */
void
WriteTransformFile(const TransformOptions & options, const Feedback & feedback);
} // namespace ginterp::cli

#endif
