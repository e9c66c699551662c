#ifndef ginterp_io_transform_Parsed_h
#define ginterp_io_transform_Parsed_h

// The formats behind ReadTransforms.

#include "base/Text.h"
#include "io/PlainText.h"
#include "io/transform/TransformFile.h"
#include "io/transform/TransformRecords.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ginterp::io
{
/** The coordinates that a transform maps between. All but the first depend on the two images. */
enum class Coordinates : std::uint8_t
{
  Physical,
  Fsl,
  Afni,      // physical, as if each image were upright
  Undirected // as if each image had the identity for its direction
};

/** A transform as its file gives it, from the fixed image to the moving one. */
struct ParsedTransform
{
  /** One, or one for each frame of a series. */
  std::vector<detail::Mapping> maps;
  unsigned int                 dimension{ 3 };
  Coordinates                  coordinates{};
  double                       bytes{};
  std::vector<std::string>     files{};

  /** The images that were registered, if the user or the file names them. */
  std::optional<ImageHeader> fixed{};
  std::optional<ImageHeader> moving{};

  /** For a field of FSL, which lies on the fixed image's grid and says nothing beyond it. */
  bool endsWithFixed{};

  /** What the file's own program gives to pixels outside the input. */
  double fill{};

  /** A DICOM registration has these in the place of `maps`. The keys are the UIDs of frames of reference. */
  std::string                           ownFrame{};
  std::map<std::string, detail::Affine> intoOwnFrame{};
};

ParsedTransform
FromItkRecords(const std::string & path, std::vector<TransformRecord> records, const TransformHost & host);

/** The text of elastix's parameter file, with the initial transforms that it names. */
ParsedTransform
FromElastix(const std::string & path, const std::string & text, const TransformHost & host);

ParsedTransform
FromLta(const std::string & path, const std::string & text);

/** Rows of bare numbers. Nothing if the text is anything else. */
std::optional<ParsedTransform>
FromMatrixText(const TransformFile & file, const std::string & text, const TransformHost & host);

/** A folder of FLIRT's matrices, as mcflirt writes it. */
ParsedTransform
FromMatrixFolder(const std::string & folder);

ParsedTransform
FromField(const TransformFile & file, const TransformHost & host);

ParsedTransform
FromRegisteredFrames(const std::string & path, const RegisteredFrames & frames);

/** A DICOM registration's map between two frames of reference. An empty UID is not known. */
detail::Mapping
MapBetweenFrames(const std::string & path, const ParsedTransform & parsed, std::string fixed, std::string moving);

/** The map that moves a point by the sum of what the two would move it. */
detail::Mapping
SumOf(const detail::Mapping & a, const detail::Mapping & b);

template <typename... TParts>
[[noreturn]] void
RefuseTransform(const std::string & path, const TParts &... parts)
{
  Refuse("Cannot use the transform ", Quote(path), ": ", parts..., ".");
}

template <typename TNumber>
void
RequireFinite(const std::string & path, const TNumber * numbers, std::size_t count)
{
  if (!std::all_of(numbers, numbers + count, [](double number) { return std::isfinite(number); }))
  {
    RefuseTransform(path, "it holds values that are not finite (NaN or infinity); run the registration again");
  }
}

/** Throws an Error that shows the first word that is no number, and says that `part` of the file has it. */
inline std::vector<double>
RequireNumbers(const std::string & path, const std::string & part, const std::vector<std::string> & words)
{
  std::vector<double> numbers;
  for (const std::string & word : words)
  {
    const auto number = ParseNumber(word);
    if (!number)
    {
      RefuseTransform(path, part, " has ", NoNumber(word));
    }
    numbers.push_back(*number);
  }
  return numbers;
}

void
RequireRegular(const std::string & path, const detail::Affine & affine);
} // namespace ginterp::io

#endif
