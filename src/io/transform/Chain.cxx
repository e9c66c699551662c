// From the transforms as their files give them to maps between physical spaces.

#include "base/Path.h"
#include "engine/geometry/Coordinates.h"
#include "io/transform/Parsed.h"

namespace ginterp::io
{
using detail::Affine;
using detail::Mapping;

namespace
{
/** From physical points near an image to the coordinates that a transform has for them. */
Affine
ToCoordinates(Coordinates coordinates, const ImageHeader & image)
{
  if (image.dimension == 0)
  {
    Refuse("The coordinates of FSL, AFNI and elastix depend on the images; give the input and the reference too.");
  }
  if (coordinates == Coordinates::Fsl)
  {
    return PhysicalToFsl(image);
  }
  Grid         grid = LeadingAxes(image.grid, 3);
  const Affine toIndex = grid.IndexToPhysical().Inverse();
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
  const ParsedTransform &    parsed;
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
            const ImageHeader &       reference,
            const TransformHost &     host)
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
                    isMoving ? host.movingOption : host.fixedOption);
  }
  return input;
}

/** The maps of link `n` as its file has them, before any inversion. */
std::vector<Mapping>
MapsOf(const std::vector<Link> & chain, std::size_t n, const ImageHeader & input, const ImageHeader & reference)
{
  const Link & link = chain[n];
  if (link.parsed.intoOwnFrame.empty())
  {
    return link.parsed.maps;
  }
  const auto frameOf = [](const std::optional<ImageHeader> & own, bool isAtEnd, const ImageHeader & end) {
    return own ? own->frameOfReference : (isAtEnd ? end.frameOfReference : "");
  };
  const std::string after = frameOf(link.after, n + 1 == chain.size(), input);
  std::string       before = frameOf(link.before, n == 0, reference);
  if (before == input.frameOfReference && !link.before)
  {
    before.clear(); // without a reference, the input stands in for it
  }
  return { link.file.inverse ? MapBetweenFrames(link.file.path, link.parsed, after, before)
                             : MapBetweenFrames(link.file.path, link.parsed, before, after) };
}

/** ANTsPy lists these two as its "invtransforms", and inverts the first unasked. */
void
WarnOfUninvertedAffine(const std::vector<TransformFile> & files, const TransformHost & host)
{
  const auto isUninverted = [](const TransformFile & file, const char * name) {
    return !file.inverse && Contains(PathOf(file.path).filename().string(), name);
  };
  for (std::size_t n = 1; n < files.size() && !host.followsItk; ++n)
  {
    if (isUninverted(files[n - 1], "GenericAffine.mat") && isUninverted(files[n], "InverseWarp."))
    {
      host.warning("An inverse warp of ANTs follows " + Quote(files[n - 1].path) +
                   ", which is not inverted. For the inverse of the registration, write that as [FILE,1].");
    }
  }
}
} // namespace

std::vector<LoadedTransform>
ReadTransforms(const std::vector<TransformFile> & files,
               const ImageHeader &                input,
               const ImageHeader &                reference,
               const TransformHost &              host)
{
  WarnOfUninvertedAffine(files, host);
  std::vector<std::shared_ptr<const ParsedTransform>> contents;
  std::vector<Link>                                   chain;
  for (const TransformFile & file : files)
  {
    const ParsedTransform & parsed = *contents.emplace_back(file.content ? file.content : ParseTransform(file, host));
    chain.push_back(
      { file, parsed, file.inverse ? parsed.moving : parsed.fixed, file.inverse ? parsed.fixed : parsed.moving });
  }

  std::vector<LoadedTransform> transforms;
  for (std::size_t n = 0; n < chain.size(); ++n)
  {
    const TransformFile &   file = files[n];
    const ParsedTransform & parsed = chain[n].parsed;
    Mapping                 enter;
    Mapping                 leave;
    if (parsed.coordinates != Coordinates::Physical)
    {
      const ImageHeader & before = ImageBeside(chain, n, false, input, reference, host);
      leave = Mapping(ToCoordinates(parsed.coordinates, ImageBeside(chain, n, true, input, reference, host)).Inverse());
      enter = (parsed.endsWithFixed && !file.inverse ? OnlyWithin(before.grid) : Mapping())
                .Then(Mapping(ToCoordinates(parsed.coordinates, before)));
    }
    std::vector<Mapping> maps;
    for (const Mapping & map : MapsOf(chain, n, input, reference))
    {
      if (file.inverse && !map.IsAffine() && parsed.dimension > 3)
      {
        RefuseTransform(file.path, "a 4-D warp cannot be inverted; give the registration's inverse warp instead");
      }
      maps.push_back(enter.Then(file.inverse ? map.Inverse() : map).Then(leave));
    }
    const std::string name = file.path.empty() ? "The transform" : "The transform " + Quote(file.path);
    transforms.push_back(
      { { maps.front(), parsed.dimension, name, maps.size() > 1 ? maps : std::vector<Mapping>(), parsed.fill },
        parsed.files,
        parsed.bytes });
  }
  return transforms;
}
} // namespace ginterp::io
