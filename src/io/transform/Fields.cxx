// Displacement fields, as ITK and FSL store them.

#include "engine/image/Rows.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "engine/image/Copy.h"
#include "io/transform/Parsed.h"

#include <utility>

namespace ginterp::io
{
namespace
{
using detail::Pixels;

constexpr int FnirtField = 2006;

ParsedTransform
FromVectors(const std::string & path, const Pixels & pixels, const Grid & grid)
{
  const auto field = pixels.GetBuffer().ReadOnly();
  detail::VisitScalarType(field.type, [&](auto zero) {
    RequireFinite(path, static_cast<const decltype(zero) *>(field.data), field.box.Count() * field.channels);
  });
  return { { detail::Mapping(detail::DisplacementFieldMap(field, grid, std::make_shared<Pixels>(pixels))) },
           static_cast<unsigned int>(field.channels),
           Coordinates::Physical,
           static_cast<double>(field.box.Count() * field.channels * SizeOf(field.type)) };
}

ParsedTransform
FromFslField(const TransformFile & file, const ImageHeader & header, const Pixels & stored)
{
  auto vectors = stored.GetBuffer().ReadOnly();
  if (header.channels == 1)
  {
    vectors.channels = std::exchange(vectors.box.size[3], 1);
    vectors.channelStride = vectors.stride[3];
  }
  Grid grid;
  grid.box = vectors.box;
  SetPlace(grid, IndexToFsl(header));
  const bool   isAbsolute = file.kind == TransformKind::FslAbsolute;
  const Pixels field(isAbsolute || header.type != ScalarType::Float32 ? ScalarType::Float64 : header.type, grid.box, 3);
  detail::CopyPixels(vectors, field.GetBuffer());
  if (isAbsolute)
  {
    auto * next = static_cast<double *>(field.GetBuffer().data);
    detail::ForEachIndex(grid.box, [&, place = grid.IndexToPhysical()](const detail::Index & index) {
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        *next++ -= place.offset[axis] + place.matrix[axis][axis] * static_cast<double>(index[axis]);
      }
    });
  }
  ParsedTransform parsed = FromVectors(file.path, field, grid);
  parsed.coordinates = Coordinates::Fsl;
  parsed.fixed = header;
  parsed.endsWithFixed = true;
  return parsed;
}

/** Other programs store fields in the shape of ITK's, with other meanings. */
void
RefuseLookalikes(const std::string & path, const NiftiHints & hints)
{
  if (hints.intentCode > FnirtField && hints.intentCode <= 2018)
  {
    RefuseTransform(path,
                    "its intent_code says that it holds the coefficients of FNIRT or topup; make a field of them with "
                    "FSL's convertwarp");
  }
  if (hints.intentName.rfind("NREG_", 0) == 0 || hints.intentName == "Mapping")
  {
    RefuseTransform(path,
                    "its intent_name says that it is from NiftyReg or SPM, and holds positions in RAS; convert it to "
                    "ITK's displacements");
  }
}
} // namespace

ParsedTransform
FromField(const TransformFile & file, const TransformHost & host)
{
  const auto [header, pixels] = host.readField(file.path);
  RefuseLookalikes(file.path, header.niftiHints);
  const bool hasThreeVolumes = header.channels == 1 && header.grid.box.size[3] == 3;
  const bool hasVectors =
    header.channels == header.dimension && header.kind != PixelKind::ComplexNumber && header.dimension % 4 >= 2;
  if (!hasThreeVolumes && !hasVectors)
  {
    RefuseTransform(file.path,
                    "an image of ",
                    header.Describe(),
                    " is no displacement field, which in ITK has one vector component for each of its 2 or 3 axes");
  }
  if ((file.kind == TransformKind::FslRelative || file.kind == TransformKind::FslAbsolute) && header.dimension > 2)
  {
    return FromFslField(file, header, pixels);
  }
  if (hasThreeVolumes || file.kind != TransformKind::Unstated || header.niftiHints.intentCode == FnirtField)
  {
    RefuseTransform(
      file.path,
      "it is no field of ITK, and one of FSL does not say whether it holds displacements or positions; add ",
      host.kindOption,
      "fsl-relative, as FNIRT writes them, or fsl-absolute");
  }
  return FromVectors(file.path, pixels, header.grid);
}
} // namespace ginterp::io
