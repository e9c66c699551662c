#include "io/transform/TransformFile.h"

#include "base/Path.h"
#include "engine/geometry/Coordinates.h"
#include "io/LibraryFormats.h"
#include "io/PlainText.h"
#include "io/raw/NiftiHeader.h"
#include "io/transform/Minc.h"
#include "io/transform/Parsed.h"

#include <fstream>

namespace ginterp::io
{
using detail::Affine;
using detail::Mapping;

namespace
{
ParsedTransform
ParseText(const TransformFile & file, const std::string & text, const Feedback & feedback)
{
  if (auto matrices = FromMatrixText(file, text, feedback))
  {
    return *matrices;
  }
  if (file.kind != TransformKind::Unstated)
  {
    RefuseTransform(
      file.path,
      "--transform-kind is for rows of bare numbers and for FSL's fields, and this is neither; leave the flag out");
  }
  if (Contains(text, "MNI Transform File"))
  {
    if (feedback.followsItk)
    {
      return FromMincText(file.path, text, feedback);
    }
    RefuseTransform(file.path,
                    "MINC's .xfm files are not read; convert it with FreeSurfer's lta_convert, or with xfm2itk");
  }
  if (ExtensionOf(file.path) == ".lta" || Contains(text, "nxforms"))
  {
    return FromLta(file.path, text);
  }
  if (Contains(text, "(Transform") || Contains(text, "FixedImageDimension"))
  {
    return FromElastix(file.path, text, feedback);
  }
  return FromItkRecords(file.path, ParseItkText(file.path, text), feedback);
}

ParsedTransform
Parse(const TransformFile & file, const Feedback & feedback)
{
  const std::string & path = file.path;
  if (file.given)
  {
    return { { file.given->mapping }, file.given->dimension };
  }
  if (std::error_code error; std::filesystem::is_directory(PathOf(path), error))
  {
    return FromMatrixFolder(path);
  }
  RequireReadable(path);
  std::string start(64, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  const std::string extension = ExtensionOf(path);
  const bool        isHdf5 = start.rfind("\x89HDF", 0) == 0 && extension != ".mnc";
  if (!isHdf5 && (extension == ".h5" || extension == ".hdf5"))
  {
    throw DamagedFile(path, "it has no HDF5 header");
  }
  const bool isListed =
    extension.empty() || Contains(" .tfm .txt .mat .lta .1d .toml .xfm .aff ", " " + extension + " ");
  const bool isMatrix =
    file.kind == TransformKind::Fsl || file.kind == TransformKind::Afni || file.kind == TransformKind::Ras;
  if (!isHdf5 && !isListed && !isMatrix && !Contains(ToPlainText(start), "Insight Transform"))
  {
    return FromField(file, feedback);
  }
  if (isHdf5)
  {
    std::vector<TransformRecord> records;
    CallReader(path, [&, read = GetLibraryFormats().readHdf5Transforms] { records = read(path); });
    return FromItkRecords(path, std::move(records), feedback);
  }
  const std::string bytes = ReadBytes(path);
  return extension == ".mat" && IsMatlab(bytes) ? FromItkRecords(path, ParseMatlab(path, bytes), feedback)
                                                : ParseText(file, ToPlainText(bytes), feedback);
}

/** From physical points near an image to the coordinates that a transform has for them. */
Affine
ToCoordinates(Coordinates coordinates, const ImageHeader & image)
{
  if (image.dimension == 0)
  {
    Refuse("The coordinates of FSL, AFNI and elastix depend on the images; give the input and the reference too.");
  }
  Grid         grid = LeadingAxes(image.grid, 3);
  const Affine toIndex = grid.IndexToPhysical().Inverse();
  if (coordinates == Coordinates::Fsl)
  {
    return toIndex.Then(IndexToFsl(image));
  }
  grid.direction = coordinates == Coordinates::Afni ? detail::WithUprightAxes(grid).direction : detail::IdentityMatrix;
  return toIndex.Then(grid.IndexToPhysical());
}

/** Leaves the points within an image's extent alone, and makes NaN of the others, which then get the fill value. */
Mapping
OnlyWithin(const Grid & grid)
{
  return Mapping(
    [toIndex = LeadingAxes(grid, 3).IndexToPhysical().Inverse(), size = grid.box.size](detail::PointBatch & points) {
      constexpr double   rim = 0.5;
      const auto         endOf = [&](unsigned int axis) { return static_cast<double>(size[axis]) - rim; };
      detail::PointBatch indices;
      ApplyAffine(toIndex, points, indices);
      const auto inside =
        PointsWithin(indices, { -rim, -rim, -rim, -HUGE_VAL }, { endOf(0), endOf(1), endOf(2), HUGE_VAL });
      for (int i = 0; i < points.count; ++i)
      {
        points.coordinate[0][i] = detail::Contains(inside, i) ? points.coordinate[0][i] : NAN;
      }
    });
}

/** A transform of the chain, with the images on its two sides as far as they are known. */
struct Link
{
  const TransformFile &      file;
  ParsedTransform            parsed;
  std::optional<ImageHeader> before; // towards the output
  std::optional<ImageHeader> after;
};

/** The image in whose coordinates link `n` ends, on one side. Where two links meet in the same kind of coordinates,
 * any image serves that both use. */
const ImageHeader &
ImageBeside(const std::vector<Link> & chain,
            std::size_t               n,
            bool                      after,
            const ImageHeader &       input,
            const ImageHeader &       reference)
{
  const Link & link = chain[n];
  if (const auto & own = after ? link.after : link.before)
  {
    return *own;
  }
  if (link.parsed.maps.size() > 1 && n > 0)
  {
    return input; // motion is corrected within the series
  }
  if (n == (after ? chain.size() - 1 : 0))
  {
    return after ? input : reference;
  }
  const Link & neighbour = chain[after ? n + 1 : n - 1];
  if (const auto & shared = after ? neighbour.before : neighbour.after)
  {
    return *shared;
  }
  if (neighbour.parsed.coordinates != link.parsed.coordinates && !(after && neighbour.parsed.maps.size() > 1))
  {
    const bool isMoving = after != link.file.inverse;
    RefuseTransform(link.file.path,
                    "its coordinates depend on the images that were registered, and in a chain the ",
                    isMoving ? "moving" : "fixed",
                    " one is not known; name it after the transform, with ",
                    isMoving ? "--moving" : "--fixed");
  }
  return input;
}
} // namespace

void
RequireRegular(const std::string & path, const Affine & affine)
{
  if (!affine.IsFinite() || !affine.IsInvertible())
  {
    RefuseTransform(path, "its matrix is singular, and would collapse the image; run the registration again");
  }
}

Mapping
SumOf(const Mapping & a, const Mapping & b)
{
  if (a.IsAffine() && b.IsAffine())
  {
    Affine sum = a.GetFirst();
    for (unsigned int row = 0; row < detail::MaximumDimension; ++row)
    {
      sum.matrix[row] = Difference(sum.matrix[row], Difference(detail::IdentityMatrix[row], b.GetFirst().matrix[row]));
      sum.offset[row] += b.GetFirst().offset[row];
    }
    return Mapping(sum);
  }
  return Mapping([a, b](detail::PointBatch & points) {
    const auto moved = [&](const Mapping & map) {
      detail::PointBatch result;
      ApplyAffine(map.GetFirst(), points, result);
      map.ApplyRest(result);
      return result;
    };
    const detail::PointBatch byA = moved(a);
    const detail::PointBatch byB = moved(b);
    for (int i = 0; i < points.count; ++i)
    {
      points.Set(i, Difference(byA.Get(i), Difference(points.Get(i), byB.Get(i))));
    }
  });
}

const std::vector<std::string> &
TransformKindNames()
{
  static const std::vector<std::string> names{ "fsl", "fsl-relative", "fsl-absolute", "afni", "ras" };
  return names;
}

TransformFile
TransformFile::FromArgument(const std::string & argument)
{
  if (argument.size() < 2 || argument.front() != '[' || argument.back() != ']')
  {
    return { argument };
  }
  const std::string inside = argument.substr(1, argument.size() - 2);
  const auto        comma = inside.rfind(',');
  const std::string flag = comma == std::string::npos ? "" : Trim(inside.substr(comma + 1));
  if (flag != "0" && flag != "1")
  {
    return { Trim(inside) };
  }
  return { Trim(inside.substr(0, comma)), flag == "1" };
}

std::vector<LoadedTransform>
ReadTransforms(const std::vector<TransformFile> & files,
               const ImageHeader &                input,
               const ImageHeader &                reference,
               const Feedback &                   feedback)
{
  std::vector<LoadedTransform> transforms(files.size());
  std::vector<Link>            chain;
  for (const TransformFile & file : files)
  {
    LoadedTransform & loaded = transforms[chain.size()];
    ParsedTransform   parsed = Parse(file, feedback);
    loaded.files = parsed.otherFiles;
    loaded.files.push_back(file.path);
    const auto headerOf = [&](const std::string & path, const std::optional<ImageHeader> & otherwise) {
      loaded.files.push_back(path);
      return path.empty() ? otherwise : OpenImage(path, feedback)->GetHeader();
    };
    auto fixed = headerOf(file.fixed, parsed.fixed);
    auto moving = headerOf(file.moving, std::nullopt);
    for (Mapping & map : parsed.maps)
    {
      if (file.inverse && !map.IsAffine() && parsed.dimension > 3)
      {
        RefuseTransform(file.path, "a 4-D warp cannot be inverted; give the registration's inverse warp instead");
      }
      map = file.inverse ? map.Inverse() : map;
    }
    chain.push_back({ file, std::move(parsed), file.inverse ? moving : fixed, file.inverse ? fixed : moving });
  }
  for (std::size_t n = 0; n < chain.size(); ++n)
  {
    const ParsedTransform & parsed = chain[n].parsed;
    std::vector<Mapping>    maps = parsed.maps;
    if (parsed.coordinates != Coordinates::Physical)
    {
      const ImageHeader & before = ImageBeside(chain, n, false, input, reference);
      const Affine  leave = ToCoordinates(parsed.coordinates, ImageBeside(chain, n, true, input, reference)).Inverse();
      const Mapping enter = (parsed.fixed && !files[n].inverse ? OnlyWithin(before.grid) : Mapping())
                              .Then(Mapping(ToCoordinates(parsed.coordinates, before)));
      std::transform(maps.begin(), maps.end(), maps.begin(), [&](const Mapping & map) {
        return enter.Then(map).Then(Mapping(leave));
      });
    }
    transforms[n].info = { maps.front(),
                           parsed.dimension,
                           "The transform " + Quote(files[n].path),
                           maps.size() > 1 ? maps : std::vector<Mapping>() };
    transforms[n].bytes = parsed.bytes;
  }
  return transforms;
}
} // namespace ginterp::io
