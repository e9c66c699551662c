#ifndef ginterp_cli_ResampleFile_h
#define ginterp_cli_ResampleFile_h

#include "cli/Io.h"
#include "ginterp/Boundary.h"
#include "ginterp/detail/Buffer.h"
#include "io/transform/TransformFile.h"

#include <optional>
#include <vector>

namespace ginterp::cli
{
enum class Antialias : std::uint8_t
{
  Auto, // on, unless there is a transform, a rotation, a shift, labels or the nearest kernel
  On,
  Off
};

/** The flags of `ginterp resample`. What is empty is not given. A list has one value for each axis, or one for all. */
struct ResampleOptions
{
  std::string input;
  std::string output;
  std::string series;

  /** Whether the output may take the place of a file that is read. */
  bool replaceInput{};

  /** Names or kernel files. */
  std::vector<std::string> kernels;
  Boundary                 boundary{ Boundary::Mirror };

  /** The picture is rotated, then shifted, then moved by the transforms, from the last to the first. */
  std::vector<double>        rotation; // degrees
  std::vector<double>        shift;
  std::vector<TransformFile> transforms;

  /** At most one of these four sets the output's grid. */
  std::string               reference;
  std::vector<double>       spacing;
  std::vector<std::int64_t> size;
  bool                      fit{};

  /** One value for each component, or one for all. */
  std::vector<double> fill;
  bool                extend{};

  std::optional<detail::ScalarType> type;
  bool                              clamp{};
  bool                              labels{};
  std::string                       mask;
  Antialias                         antialias{ Antialias::Auto };

  unsigned int          threads{};
  std::optional<double> memory; // bytes
};

/** Writes the output whole, or throws and leaves any earlier file of its name alone. Bad input is an Error. */
void
ResampleFile(const ResampleOptions & options, const Feedback & feedback = {});
} // namespace ginterp::cli

#endif
