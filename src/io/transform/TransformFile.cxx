#include "io/transform/TransformFile.h"

#include "base/Path.h"
#include "engine/geometry/Coordinates.h"
#include "io/Damage.h"
#include "io/PlainText.h"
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
ParseText(const TransformFile & file, const std::string & text, const TransformHost & host)
{
  if (auto matrices = FromMatrixText(file, text, host))
  {
    return *matrices;
  }
  if (file.kind != TransformKind::Unstated)
  {
    RefuseTransform(file.path,
                    Trim(host.kindOption),
                    " is for rows of bare numbers and for FSL's fields, and this is neither; leave it out");
  }
  if (Contains(text, "MNI Transform File"))
  {
    if (host.followsItk)
    {
      return FromMincText(file.path, text, host);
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
    return FromElastix(file.path, text, host);
  }
  return FromItkRecords(file.path, ParseItkText(file.path, text), host);
}

ParsedTransform
Parse(const TransformFile & file, const TransformHost & host)
{
  const std::string & path = file.path;
  if (std::error_code error; std::filesystem::is_directory(PathOf(path), error))
  {
    return FromMatrixFolder(path);
  }
  RequireReadable(path);
  constexpr std::size_t dicomPreamble = 128;
  std::string           start(dicomPreamble + 4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  const std::string extension = ExtensionOf(path);
  if (start.substr(dicomPreamble) == "DICM" || extension == ".dcm")
  {
    return FromRegisteredFrames(path, host.readDicom(path));
  }
  const bool isHdf5 = start.rfind("\x89HDF", 0) == 0 && extension != ".mnc";
  if (!isHdf5 && (extension == ".h5" || extension == ".hdf5"))
  {
    throw DamagedFile(path, "it has no HDF5 header");
  }
  const bool isListed =
    extension.empty() || Contains(" .tfm .txt .mat .lta .1d .toml .xfm .aff ", " " + extension + " ");
  const bool isMatrix =
    file.kind == TransformKind::Fsl || file.kind == TransformKind::Afni || file.kind == TransformKind::Ras;
  if (!isHdf5 && !isListed && !isMatrix && !Contains(ToPlainText(start.substr(0, 64)), "Insight Transform"))
  {
    return FromField(file, host);
  }
  if (isHdf5)
  {
    return FromItkRecords(path, host.readHdf5(path), host);
  }
  const std::string bytes = ReadBytes(path);
  return extension == ".mat" && IsMatlab(bytes) ? FromItkRecords(path, ParseMatlab(path, bytes), host)
                                                : ParseText(file, ToPlainText(bytes), host);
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

std::shared_ptr<const ParsedTransform>
ContentOf(std::vector<Mapping> maps, unsigned int dimension)
{
  return std::make_shared<ParsedTransform>(ParsedTransform{ std::move(maps), dimension });
}

std::shared_ptr<const ParsedTransform>
ParseTransform(const TransformFile & file, const TransformHost & host)
{
  auto parsed = std::make_shared<ParsedTransform>(Parse(file, host));
  parsed->files.insert(parsed->files.end(), { file.path, file.fixed, file.moving });
  if (!file.fixed.empty())
  {
    parsed->fixed = host.readHeader(file.fixed);
  }
  if (!file.moving.empty())
  {
    parsed->moving = host.readHeader(file.moving);
  }
  return parsed;
}
} // namespace ginterp::io
