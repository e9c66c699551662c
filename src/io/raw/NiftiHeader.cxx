#include "io/raw/NiftiHeader.h"

#include "base/Text.h"
#include "engine/image/Rows.h"
#include "io/Damage.h"
#include "io/image/Rearranged.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::io
{
using detail::Affine;
using detail::Vector;

namespace
{
struct DataType
{
  short        code;
  ScalarType   type;
  PixelKind    kind{ PixelKind::Scalar };
  std::int64_t channels{ 1 };
};

constexpr DataType DataTypes[] = { { DT_UINT8, ScalarType::UInt8 },
                                   { DT_INT8, ScalarType::Int8 },
                                   { DT_UINT16, ScalarType::UInt16 },
                                   { DT_INT16, ScalarType::Int16 },
                                   { DT_UINT32, ScalarType::UInt32 },
                                   { DT_INT32, ScalarType::Int32 },
                                   { DT_UINT64, ScalarType::UInt64 },
                                   { DT_INT64, ScalarType::Int64 },
                                   { DT_FLOAT32, ScalarType::Float32 },
                                   { DT_FLOAT64, ScalarType::Float64 },
                                   { DT_COMPLEX64, ScalarType::Float32, PixelKind::ComplexNumber, 2 },
                                   { DT_COMPLEX128, ScalarType::Float64, PixelKind::ComplexNumber, 2 },
                                   { DT_RGB24, ScalarType::UInt8, PixelKind::Colour, 3 },
                                   { DT_RGBA32, ScalarType::UInt8, PixelKind::Colour, 4 } };

const DataType *
FindDataType(ScalarType type, PixelKind kind, std::int64_t channels)
{
  const auto * found = std::find_if(std::begin(DataTypes), std::end(DataTypes), [&](const DataType & candidate) {
    return candidate.type == type && candidate.kind == kind && candidate.channels == channels;
  });
  return found == std::end(DataTypes) ? nullptr : found;
}

/** Between RAS and LPS, either way. */
Affine
FlipAndScale(double scale)
{
  Affine flip;
  flip.matrix[0][0] = flip.matrix[1][1] = -scale;
  flip.matrix[2][2] = scale;
  return flip;
}

double
MillimetresPerUnit(const nifti_1_header & fields)
{
  const int unit = XYZT_TO_SPACE(fields.xyzt_units);
  return unit == NIFTI_UNITS_METER ? 1e3 : (unit == NIFTI_UNITS_MICRON ? 1e-3 : 1);
}

double
SecondsPerUnit(const nifti_1_header & fields)
{
  const int unit = XYZT_TO_TIME(fields.xyzt_units);
  return unit == NIFTI_UNITS_MSEC ? 1e-3 : (unit == NIFTI_UNITS_USEC ? 1e-6 : 1);
}

Affine
FromRows(const std::array<const float *, 3> & rows)
{
  Affine form;
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(rows[row], 3, form.matrix[row].begin());
    form.offset[row] = rows[row][3];
  }
  return form;
}

Affine
SformOf(const nifti_1_header & fields)
{
  return FromRows({ fields.srow_x, fields.srow_y, fields.srow_z });
}

Affine
QformOf(const nifti_1_header & f)
{
  const mat44 form = nifti_quatern_to_mat44(f.quatern_b,
                                            f.quatern_c,
                                            f.quatern_d,
                                            f.qoffset_x,
                                            f.qoffset_y,
                                            f.qoffset_z,
                                            std::abs(f.pixdim[1]),
                                            std::abs(f.pixdim[2]),
                                            std::abs(f.pixdim[3]),
                                            f.pixdim[0]);
  return FromRows({ form.m[0], form.m[1], form.m[2] });
}

constexpr float Zeros[4]{};

bool
HasSform(const nifti_1_header & fields)
{
  return fields.sform_code > 0 && SformOf(fields).IsFinite() && SformOf(fields).IsInvertible();
}

bool
HasPixdim(const nifti_1_header & fields, unsigned int axis)
{
  return std::isfinite(fields.pixdim[axis + 1]) && fields.pixdim[axis + 1] != 0;
}

/** The sform with the spacing of pixdim, which ITK goes by. */
Affine
WithPixdim(Affine                 sform,
           const nifti_1_header & fields,
           const Box &            box,
           const std::string &    path,
           const Feedback &       feedback)
{
  constexpr double tolerance = 1e-3;
  bool             warned = false;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Vector step = Column(sform.matrix, axis);
    const double length = std::sqrt(Dot(step, step));
    const double pixdim = std::abs(fields.pixdim[axis + 1]);
    if (box.size[axis] == 1 || std::abs(pixdim - length) <= tolerance * length)
    {
      continue;
    }
    if (!warned)
    {
      warned = true;
      feedback.warning(Concatenate("The sform of ",
                                   Quote(path),
                                   " has a spacing of ",
                                   length,
                                   " on axis ",
                                   axis,
                                   ", but its pixdim says ",
                                   pixdim,
                                   ". As in ITK, pixdim is used; nibabel and FSLeyes go by the sform."));
    }
    for (unsigned int row = 0; row < 3; ++row)
    {
      sform.matrix[row][axis] *= pixdim / length;
    }
  }
  return sform;
}

/** Returns the map from indices to RAS, in the file's units. It chooses the form as ITK does, so that ITK's transforms
 * apply. Unlike ITK, it honours a sheared sform. */
Affine
ChooseForm(const nifti_1_header & fields, const Box & box, const std::string & path, const Feedback & feedback)
{
  const Affine qform = QformOf(fields);
  const Affine sform = SformOf(fields);
  if (fields.sform_code > 0 && !HasSform(fields))
  {
    if (fields.qform_code <= 0 && sform.matrix != FromRows({ Zeros, Zeros, Zeros }).matrix)
    {
      RefuseFile(path, "its sform is singular or not finite; correct it in the header");
    }
    feedback.warning(
      "The sform of " + Quote(path) + " is zero, singular or not finite, and is ignored. " +
      (fields.qform_code > 0 ? "The qform places it, as in ITK." : "It has no qform, and so no orientation."));
  }
  if (!HasSform(fields))
  {
    Affine unplaced = FlipAndScale(1);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      unplaced.matrix[axis][axis] *=
        box.size[axis] > 1 || fields.pixdim[axis + 1] > 0 ? std::abs(fields.pixdim[axis + 1]) : 1;
    }
    return fields.qform_code > 0 ? qform : unplaced;
  }
  if (const double shear = ShearOf(sform.matrix); shear > 0)
  {
    feedback.warning(Quote(path) + " has a shear of " + FormatFixed(shear, 2) +
                     " degrees in its sform. The sheared positions are used, which ITK-based programs do not do; "
                     "a --reference without shear gives a file that all read alike.");
    return sform;
  }
  if (fields.qform_code <= 0)
  {
    return WithPixdim(sform, fields, box, path, feedback);
  }
  // The forms agree if they put each corner in the same place. A quaternion in floats is inexact near a half turn.
  constexpr double toleranceInPixels = 0.01;
  constexpr double toleranceInRadians = 1e-3;
  const Affine     between = qform.Then(sform.Inverse());
  bool             agree = true;
  detail::ForEachIndex({ {}, { 2, 2, 2, 1 } }, [&](const detail::Index & side) {
    Vector corner{};
    std::transform(side.begin(), side.end(), box.size.begin(), corner.begin(), [](auto upper, auto size) {
      return static_cast<double>(upper * (size - 1));
    });
    const Vector miss = Difference(between(corner), corner);
    agree =
      agree && std::sqrt(Dot(miss, miss)) < toleranceInPixels + toleranceInRadians * std::sqrt(Dot(corner, corner));
  });
  const bool useSform = agree || fields.sform_code == NIFTI_XFORM_SCANNER_ANAT;
  if (!agree)
  {
    feedback.warning("The qform and the sform of " + Quote(path) + " disagree. The " + (useSform ? "sform" : "qform") +
                     " places it here, as in ITK; a NIfTI output on its grid keeps both.");
  }
  return useSform ? WithPixdim(sform, fields, box, path, feedback) : qform;
}

/** Fills in the grid, whose box is known. */
void
ReadPlacement(const nifti_1_header & fields, const std::string & path, const Feedback & feedback, ImageHeader & header)
{
  Grid & grid = header.grid;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    RequireSpacing(path, axis, grid.box.size[axis] > 1 ? fields.pixdim[axis + 1] : 1);
  }
  header.isOriented = HasSform(fields) || fields.qform_code > 0;
  SetPlace(grid, ChooseForm(fields, grid.box, path, feedback).Then(FlipAndScale(MillimetresPerUnit(fields))));
  if (header.dimension < 3)
  {
    // A plane that leans out of z = 0 has no place in 2-D space; a NIfTI output regains it from the source.
    const bool level = std::abs(grid.direction[2][0]) + std::abs(grid.direction[2][1]) < 1e-6;
    if (!level || header.dimension != 2)
    {
      grid.direction = detail::IdentityMatrix;
    }
    grid = LeadingAxes(grid, header.dimension);
  }
  if (header.dimension == 4)
  {
    // Many series leave their time step unset.
    const double step = fields.pixdim[4] * SecondsPerUnit(fields);
    grid.spacing[3] = std::isfinite(step) && step > 0 ? step : 1;
    grid.origin[3] = std::isfinite(fields.toffset) ? fields.toffset * SecondsPerUnit(fields) : 0;
  }
}

void
SetSform(nifti_1_header & fields, const Affine & form)
{
  const std::array<float *, 3> rows{ fields.srow_x, fields.srow_y, fields.srow_z };
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(form.matrix[row].begin(), 3, rows[row]);
    rows[row][3] = static_cast<float>(form.offset[row]);
  }
}

/** Carries both of the source's forms over to `grid`, which has the source's axes. */
void
InheritPlacement(const NiftiSource & source, const Grid & grid, nifti_1_header & fields)
{
  const nifti_1_header & from = source.fields;
  const Grid             before = LeadingAxes(source.grid, 3);
  const bool             same = grid.origin == before.origin && grid.spacing == before.spacing;
  const Affine           toSource = same ? Affine() : grid.IndexToPhysical().Then(before.IndexToPhysical().Inverse());
  const Affine           sform = toSource.Then(SformOf(from));
  const Affine           qform = toSource.Then(QformOf(from));

  fields.sform_code = HasSform(from) ? from.sform_code : short{ NIFTI_XFORM_UNKNOWN };
  fields.qform_code = from.qform_code;
  SetSform(fields, sform);
  fields.quatern_b = from.quatern_b;
  fields.quatern_c = from.quatern_c;
  fields.quatern_d = from.quatern_d;
  fields.qoffset_x = static_cast<float>(qform.offset[0]);
  fields.qoffset_y = static_cast<float>(qform.offset[1]);
  fields.qoffset_z = static_cast<float>(qform.offset[2]);
  fields.pixdim[0] = from.pixdim[0] < 0 ? -1 : 1;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Vector step = Column(sform.matrix, axis);
    const bool   bySform = HasSform(from) && !HasPixdim(from, axis);
    fields.pixdim[axis + 1] = static_cast<float>(
      bySform ? std::sqrt(Dot(step, step)) : std::abs(from.pixdim[axis + 1]) * toSource.matrix[axis][axis]);
  }
}

void
SetPlacement(const Grid & grid, short code, nifti_1_header & f)
{
  const double scale = 1 / MillimetresPerUnit(f);
  SetSform(f, grid.IndexToPhysical().Then(FlipAndScale(scale)));
  mat44 form{};
  std::copy_n(f.srow_x, 4, form.m[0]);
  std::copy_n(f.srow_y, 4, form.m[1]);
  std::copy_n(f.srow_z, 4, form.m[2]);
  nifti_mat44_to_quatern(form,
                         &f.quatern_b,
                         &f.quatern_c,
                         &f.quatern_d,
                         &f.qoffset_x,
                         &f.qoffset_y,
                         &f.qoffset_z,
                         nullptr,
                         nullptr,
                         nullptr,
                         &f.pixdim[0]);
  std::transform(grid.spacing.begin(), grid.spacing.begin() + 3, &f.pixdim[1], [=](double mm) { return mm * scale; });
  f.sform_code = code;
  // A qform cannot hold a shear.
  f.qform_code = ShearOf(grid.direction) > 0 ? short{ NIFTI_XFORM_UNKNOWN } : code;
}
} // namespace

RawEncoding
EncodingOf(const nifti_1_header & fields)
{
  RawEncoding encoding;
  encoding.planes = fields.dim[0] >= 5 ? fields.dim[5] : 1;
  encoding.interleaved = 0;
  for (const auto & candidate : DataTypes)
  {
    if (candidate.code == fields.datatype)
    {
      encoding.type = candidate.type;
      encoding.interleaved = candidate.channels;
      if (candidate.kind != PixelKind::Colour && std::isfinite(fields.scl_slope) && fields.scl_slope != 0)
      {
        encoding.slope = fields.scl_slope;
        encoding.intercept = std::isfinite(fields.scl_inter) ? fields.scl_inter : 0;
      }
    }
  }
  encoding.isLowerTriangle = fields.intent_code == NIFTI_INTENT_SYMMATRIX && encoding.planes == 6;
  encoding.isRasVector = fields.intent_code == NIFTI_INTENT_DISPVECT && encoding.planes > 1 &&
                         (!IsInteger(encoding.type) || encoding.IsScaled());
  return encoding;
}

Affine
IndexToFsl(const ImageHeader & header)
{
  // FSL prefers the sform, measures by pixdim, and takes an image without a form for left-handed.
  const nifti_1_header * fields = header.gridSource ? &header.gridSource->fields : nullptr;
  const auto & m = (fields != nullptr && HasSform(*fields) ? SformOf(*fields) : header.grid.IndexToPhysical()).matrix;
  const double determinant = m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
                             m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
                             m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
  Affine toFsl;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    toFsl.matrix[axis][axis] =
      fields != nullptr && HasPixdim(*fields, axis) ? std::abs(fields->pixdim[axis + 1]) : header.grid.spacing[axis];
  }
  if (determinant > 0 && header.isOriented)
  {
    toFsl.offset[0] = toFsl.matrix[0][0] * static_cast<double>(header.grid.box.size[0] - 1);
    toFsl.matrix[0][0] *= -1;
  }
  return toFsl;
}

ImageHeader
FromNifti(const nifti_1_header & fields, const std::string & path, const Feedback & feedback)
{
  const int rank = fields.dim[0];
  if (fields.intent_code >= 3000 && fields.intent_code < 3100)
  {
    RefuseFile(path,
               "its intent_code says CIFTI, which lists values and is no image; separate its volume with wb_command");
  }
  if (rank < 1 || rank > 7 || *std::min_element(&fields.dim[1], &fields.dim[1] + rank) < 1)
  {
    throw DamagedFile(path, "its header gives an impossible size");
  }
  const RawEncoding encoding = EncodingOf(fields);
  if (encoding.interleaved == 0 || (rank > 5 && *std::max_element(&fields.dim[6], &fields.dim[1] + rank) > 1) ||
      (encoding.planes > 1 && encoding.interleaved > 1))
  {
    throw Error(Concatenate("Cannot read ",
                            Quote(path),
                            ": NIfTI data type ",
                            fields.datatype,
                            " in ",
                            rank,
                            " dimensions is not supported; convert it to float, in up to 4 dimensions."));
  }

  ImageHeader header;
  header.format = "NIfTI";
  header.dimension = std::min(rank, 4);
  std::copy_n(&fields.dim[1], header.dimension, header.grid.box.size.begin());
  // The axes before a vector's fifth are there whether they are used or not.
  while (rank >= 5 && header.dimension > 2 && header.grid.box.size[header.dimension - 1] == 1)
  {
    --header.dimension;
  }
  header.channels = encoding.planes * encoding.interleaved;
  header.type = encoding.IsScaled() ? ScaledTypeOf(encoding.type) : encoding.type;
  header.declaresLabels = fields.intent_code == NIFTI_INTENT_LABEL || fields.intent_code == NIFTI_INTENT_NEURONAME;
  if (encoding.interleaved > 1)
  {
    header.kind = encoding.interleaved == 2 ? PixelKind::ComplexNumber : PixelKind::Colour;
  }
  else if (encoding.planes > 1)
  {
    const bool colour = fields.intent_code == NIFTI_INTENT_RGB_VECTOR || fields.intent_code == NIFTI_INTENT_RGBA_VECTOR;
    header.kind = fields.intent_code == NIFTI_INTENT_SYMMATRIX
                    ? PixelKind::SymmetricTensor
                    : (colour ? PixelKind::Colour : PixelKind::SpatialVector);
  }
  header.hasAlpha = header.kind == PixelKind::Colour && header.channels == 4;
  ReadPlacement(fields, path, feedback, header);
  header.valueSource = header.gridSource = std::make_shared<NiftiSource>(NiftiSource{ fields, header.grid });
  return header;
}

nifti_1_header
ToNifti(const ImageHeader & header, const std::string & path, const Feedback & feedback)
{
  const auto & size = header.grid.box.size;
  if (std::max(*std::max_element(size.begin(), size.end()), header.channels) > std::numeric_limits<short>::max())
  {
    throw Error("Cannot write " + Quote(path) + ": NIfTI holds at most 32767 samples per axis, not " +
                header.Describe() + " (" + FormatBytes(header.BytesOf(header.grid.box)) + "); use .mha or .nrrd.");
  }
  nifti_1_header fields = header.valueSource ? header.valueSource->fields : nifti_1_header{};
  fields.sizeof_hdr = sizeof(fields);
  fields.scl_slope = 1;
  fields.scl_inter = 0;
  fields.glmin = fields.glmax = 0;
  if (header.moved)
  {
    fields.dim_info = fields.slice_code = 0;
    fields.slice_start = fields.slice_end = 0;
    fields.slice_duration = 0;
  }

  std::fill_n(fields.dim, 8, 1);
  std::copy(size.begin(), size.end(), &fields.dim[1]);
  fields.dim[0] = static_cast<short>(header.dimension);
  const DataType * type = FindDataType(header.type, header.kind, header.channels);
  if (type == nullptr)
  {
    type = FindDataType(header.type, PixelKind::Scalar, 1);
    fields.dim[0] = 5;
    fields.dim[5] = static_cast<short>(header.channels);
    if (!header.valueSource || EncodingOf(header.valueSource->fields).planes == 1)
    {
      const bool tensor = header.kind == PixelKind::SymmetricTensor;
      fields.intent_code = tensor ? NIFTI_INTENT_SYMMATRIX : NIFTI_INTENT_VECTOR;
      fields.intent_p1 = tensor ? std::floor(std::sqrt(2.0F * static_cast<float>(header.channels))) : 0;
      if (header.kind == PixelKind::ComplexNumber)
      {
        feedback.warning("NIfTI has no complex integers, so " + Quote(path) + " holds vectors of two components.");
      }
    }
  }
  fields.datatype = type->code;
  fields.bitpix = static_cast<short>(8 * type->channels * detail::SizeOf(header.type));

  if (!header.valueSource)
  {
    std::fill_n(fields.pixdim, 1 + std::max(3U, header.dimension), 1); // the rest stay zero, as in ITK
    fields.intent_code =
      header.declaresLabels && header.channels == 1 ? short{ NIFTI_INTENT_LABEL } : fields.intent_code;
    fields.xyzt_units = NIFTI_UNITS_SEC;
  }
  if (header.dimension == 4)
  {
    const double step = header.valueSource ? header.valueSource->grid.spacing[3] : 1;
    fields.pixdim[4] = static_cast<float>(fields.pixdim[4] * (header.grid.spacing[3] / step));
    fields.toffset = static_cast<float>(header.grid.origin[3] / SecondsPerUnit(fields));
  }

  const Grid space = LeadingAxes(header.grid, 3);
  const auto source = header.gridSource;
  fields.xyzt_units = SPACE_TIME_TO_XYZT(source ? source->fields.xyzt_units : NIFTI_UNITS_MM, fields.xyzt_units);
  if (source && space.direction == LeadingAxes(source->grid, 3).direction)
  {
    InheritPlacement(*source, space, fields);
  }
  else
  {
    SetPlacement(space,
                 source ? std::max(source->fields.sform_code, source->fields.qform_code)
                        : short{ NIFTI_XFORM_SCANNER_ANAT },
                 fields);
  }
  if (!header.isOriented)
  {
    fields.sform_code = fields.qform_code = NIFTI_XFORM_UNKNOWN;
    if (Dot(space.origin, space.origin) > 1e-6 * Dot(space.spacing, space.spacing) / 3)
    {
      feedback.warning(
        Quote(path) +
        " has no orientation, like its source, and so no origin. Programs that put the first voxel "
        "of both at zero, as ITK does, will see them shifted; their centres agree unless the picture moved.");
    }
  }
  return fields;
}
} // namespace ginterp::io
